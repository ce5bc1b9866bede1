import js from "@eslint/js";
import globals from "globals";
import typescript from "typescript-eslint";

/** Top to bottom. A folder may import from its own line and from those below it. */
const LAYERS = [
  ["cli", "web", "server", "app"],
  ["explorer", "plot"],
  ["tasks"],
  ["runner"],
  ["preql"],
  ["sampler", "boost", "rules"],
  ["dataset"],
  ["schema"],
  ["table", "store"],
  ["model"],
  ["kernels"],
  ["common"],
];

/** These run in a browser too, where each X.web.ts takes the place of its X.ts. */
const CORE = [
  "explorer",
  "plot",
  "preql",
  "sampler",
  "boost",
  "rules",
  "dataset",
  "schema",
  "model",
  "kernels",
  "common",
];
const NODE_ONLY = "^node:|/(tasks|runner|store|disk|node)/";
const NODE_GLOBALS = ["process", "Buffer", "setImmediate"];

function importRules(folder, layer) {
  const above = [...LAYERS.slice(0, layer).flat(), "index\\.js"].join("|");
  const isCore = CORE.includes(folder);
  const patterns = [
    { regex: `^(\\.\\./)+(${above})(/|$)`, message: "Imports point down the layers." },
    ...(isCore
      ? [{ regex: NODE_ONLY, message: "Core folders use neither Node nor the store." }]
      : []),
  ];
  const dynamic = patterns.map(({ regex, message }) => ({
    selector: `ImportExpression[source.value=/${regex.replaceAll("/", "\\x2f")}/]`,
    message,
  }));
  return {
    files: [`src/${folder}/**/*.{ts,tsx}`],
    ignores: ["src/common/{host,workers,workers.web}.ts", "src/common/node/**"],
    rules: {
      "no-restricted-imports": ["error", { patterns }],
      "no-restricted-syntax": ["error", ...dynamic],
      "no-restricted-globals": ["error", ...(isCore ? NODE_GLOBALS : [])],
    },
  };
}

export default typescript.config(
  { ignores: ["dist", "data", "bench/.cache", "**/.venv"] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    languageOptions: { globals: globals.node },
    rules: {
      "@typescript-eslint/no-unused-vars": [
        "error",
        { argsIgnorePattern: "^_", ignoreRestSiblings: true },
      ],
    },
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
  ...LAYERS.flatMap((folders, layer) => folders.map((folder) => importRules(folder, layer))),
);
