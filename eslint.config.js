import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

/** Top to bottom. A folder may import from its own line and from those below it. */
const LAYERS = [
  ["cli"],
  ["server", "explorer", "plot"],
  ["tasks"],
  ["preql"],
  ["runner"],
  ["sampler"],
  ["dataset"],
  ["schema"],
  ["table", "store"],
  ["model"],
  ["kernels"],
  ["common"],
];

const importsPointDown = LAYERS.slice(1).map((folders, index) => ({
  files: folders.map((folder) => `src/${folder}/**/*.{ts,tsx}`),
  rules: (() => {
    const above = [...LAYERS.slice(0, index + 1).flat(), "index\\.js"].join("|");
    const message = "Imports point down the layers; see docs/architecture.md.";
    const regex = `^(\\.\\./)+(${above})(/|$)`;
    const selector = `ImportExpression[source.value=/${regex.replaceAll("/", "\\x2f")}/]`;
    return {
      "no-restricted-imports": ["error", { patterns: [{ regex, message }] }],
      "no-restricted-syntax": ["error", { selector, message }],
    };
  })(),
}));

export default typescript.config(
  { ignores: ["dist", "data", "bench/.cache", "**/.venv"] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: { "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_" }] },
  },
  {
    files: ["src/**/*.{ts,tsx}"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  {
    // AssemblyScript has 64-bit integer literals, and inlines only the members of classes.
    files: ["src/kernels/assembly/**"],
    rules: { "no-loss-of-precision": "off", "@typescript-eslint/no-extraneous-class": "off" },
  },
  { files: ["test/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  ...importsPointDown,
);
