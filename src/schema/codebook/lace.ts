import type { ParameterName } from "../../model/feature.js";
import type { Hyperprior, ProcessHyperpriors } from "../../model/hyperprior.js";
import { MAX_LEVELS } from "../fit/levels.js";
import { MAX_BOUNDED_LEVELS } from "../levels.js";
import type { Codebook, ColumnSpec } from "./codebook.js";
import type { CodebookNode } from "./node.js";
import { readFamily, readHyperprior } from "./priors.js";

type Parameter = [
  ours: ParameterName,
  theirs: string,
  hyperprior: "normal" | "gamma" | "inverseGamma",
];

const PARAMETERS = {
  Continuous: [
    ["mu", "m", "normal"],
    ["kappa", "k", "gamma"],
    ["nu", "v", "inverseGamma"],
    ["sigmasq", "s2", "inverseGamma"],
  ],
  Count: [
    ["alpha", "shape", "gamma"],
    ["invBeta", "rate", "inverseGamma"],
  ],
  Categorical: [["alpha", "alpha", "inverseGamma"]],
} satisfies Record<string, Parameter[]>;

/** The name and content of a variant, which is a mapping with one key. */
function variantOf<T extends string>(node: CodebookNode, names: readonly T[]): [T, CodebookNode] {
  const entries = node.entries(names);
  if (entries.length !== 1) node.fail(`must be one of ${names.join(", ")}.`);
  return entries[0] as [T, CodebookNode];
}

/** A `hyper` wins; the `prior` beside it is only where Lace starts. */
function hyperpriorsOf(node: CodebookNode, parameters: Parameter[]): ColumnSpec["hyperpriors"] {
  const [hyper, prior] = [node.get("hyper"), node.get("prior")];
  if (hyper.isAbsent && prior.isAbsent) return undefined;
  const read = ([ours, theirs, family]: Parameter): Hyperprior =>
    hyper.isAbsent
      ? readHyperprior(prior.get(theirs), ours)
      : readFamily(
          hyper.get(`pr_${theirs}`),
          family,
          family === "normal" ? ["mu", "sigma"] : undefined,
        );
  return Object.fromEntries(parameters.map((parameter) => [parameter[0], read(parameter)]));
}

/** Without a map, the levels are those that the table has. Lace's first maps had no variant. */
function levelsOf(valueMap: CodebookNode): string[] | undefined {
  if (valueMap.isAbsent) return undefined;
  if (!valueMap.get("0").isAbsent)
    return valueMap.entries().map(([, level]) => level.text().trim());
  const [name, content] = variantOf(valueMap, ["string", "u_int", "u8"]);
  if (name === "string") return content.entries().map(([, level]) => level.text().trim());
  if (content.positive() > MAX_LEVELS) content.fail(`is above the limit of ${MAX_LEVELS} levels.`);
  return Array.from({ length: content.positive() }, (_, level) => String(level));
}

function columnOf(node: CodebookNode): ColumnSpec {
  const [variant, coltype] = variantOf(node.get("coltype"), ["Continuous", "Count", "Categorical"]);
  const hyperpriors = hyperpriorsOf(coltype, PARAMETERS[variant]);
  const spec: ColumnSpec = {
    name: node.get("name").text(),
    where: node.where,
    optional: node.get("missing_not_at_random").ifPresent((flag) => flag.flag()),
    notes: node.get("notes").ifPresent((notes) => notes.text()),
    hyperpriors,
  };
  if (variant !== "Categorical") return { ...spec, type: variant === "Count" ? "count" : "real" };
  const alpha = hyperpriors?.alpha;
  if (coltype.get("value_map").value === "bool")
    return { ...spec, type: "boolean", hyperpriors: alpha && { alpha, beta: alpha } };
  const levels = levelsOf(coltype.get("value_map"));
  const levelCount = levels?.length ?? coltype.get("k").ifPresent((k) => k.positive()) ?? 0;
  // The alpha of an unbounded category is a total, not an amount for each level.
  return {
    ...spec,
    type: "categorical",
    levels,
    hyperpriors: levelCount > MAX_BOUNDED_LEVELS ? undefined : hyperpriors,
  };
}

function processOf(root: CodebookNode, prefix: "state" | "view"): ProcessHyperpriors | undefined {
  const dirichlet = (alpha: CodebookNode): ProcessHyperpriors => ({
    alpha: readFamily(alpha, "gamma"),
    discount: { family: "fixed", value: 0 },
  });
  const process = root.get(`${prefix}_prior_process`);
  if (process.isAbsent) return root.get(`${prefix}_alpha_prior`).ifPresent(dirichlet);
  const [name, priors] = variantOf(process, ["dirichlet", "pitman_yor"]);
  if (name === "dirichlet") return dirichlet(priors.get("alpha_prior"));
  return {
    alpha: readFamily(priors.get("alpha_prior"), "gamma"),
    discount: readFamily(priors.get("d_prior"), "beta"),
  };
}

/** A codebook as Lace writes it. Its row names are those of the table's id column, and are not read. */
export function readLaceCodebook(root: CodebookNode): Codebook {
  const [kinds, groups] = [processOf(root, "state"), processOf(root, "view")];
  const columns = root.get("col_metadata").list().map(columnOf);
  return {
    columns,
    others: "unused",
    ...((kinds ?? groups) && { hyperpriors: { kinds, groups } }),
  };
}
