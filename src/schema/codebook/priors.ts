import type { Feature, ParameterName } from "../../model/feature.js";
import type { Hyperprior, ProcessHyperpriors } from "../../model/hyperprior.js";
import type { CodebookPrior } from "./content.js";
import type { CodebookNode } from "./node.js";
import { snakeCase } from "./suits.js";

type Family = Exclude<Hyperprior["family"], "fixed">;

const PARAMETERS_BY_FAMILY: Record<Family, string[]> = {
  normal: ["mean", "deviation"],
  logNormal: ["median", "logDeviation"],
  gamma: ["shape", "rate"],
  inverseGamma: ["shape", "scale"],
  beta: ["alpha", "beta"],
};
const FAMILIES = Object.keys(PARAMETERS_BY_FAMILY) as Family[];
const PARAMETERS: ParameterName[] = [
  "alpha",
  "beta",
  "gamma",
  "invBeta",
  "mu",
  "kappa",
  "sigmasq",
  "nu",
];

/** A distribution of a known family, whose parameters are under `keys`. */
export function readFamily(
  node: CodebookNode,
  family: Family,
  keys = PARAMETERS_BY_FAMILY[family].map(snakeCase),
): Hyperprior {
  node.entries(["family", ...keys]);
  const values = PARAMETERS_BY_FAMILY[family].map((name, index) => {
    const value = node.get(keys[index]);
    return [name, name === "mean" ? value.number() : value.positive()];
  });
  return { family, ...Object.fromEntries(values) } as Hyperprior;
}

/** A number fixes the parameter, and a mapping with a `family` is a distribution over it. */
export function readHyperprior(
  node: CodebookNode,
  parameter: ParameterName | "discount",
): Hyperprior {
  if (!node.isMapping) {
    const value = parameter === "mu" || parameter === "discount" ? node.number() : node.positive();
    if (parameter === "discount" && (value < 0 || value >= 1))
      node.fail("must be at least 0 and below 1.");
    return { family: "fixed", value };
  }
  const allowed = FAMILIES.filter((family) =>
    parameter === "discount" ? family === "beta" : family !== "normal" || parameter === "mu",
  );
  const name = node.get("family").oneOf(allowed.map(snakeCase));
  return readFamily(node, allowed[allowed.map(snakeCase).indexOf(name)]);
}

export function readPrior(node: CodebookNode): Feature["hyperpriors"] {
  const keys = PARAMETERS.map(snakeCase);
  return Object.fromEntries(
    node.entries(keys).map(([key, value]) => {
      const parameter = PARAMETERS[keys.indexOf(key)];
      return [parameter, readHyperprior(value, parameter)];
    }),
  );
}

export function readProcess(node: CodebookNode): ProcessHyperpriors {
  node.entries(["process", "alpha", "discount"]);
  const process = node.get("process").ifPresent((name) => name.oneOf(["dirichlet", "pitman_yor"]));
  const alpha = node.get("alpha").ifPresent((value) => readHyperprior(value, "alpha"));
  const discount = node.get("discount").ifPresent((value) => {
    if (process === "dirichlet")
      value.fail("is for the process pitman_yor: a Dirichlet process has none.");
    return readHyperprior(value, "discount");
  });
  if (process === "dirichlet")
    return { ...(alpha && { alpha }), discount: { family: "fixed", value: 0 } };
  return { ...(alpha && { alpha }), ...(discount && { discount }) };
}

/** Hyperpriors as a codebook spells them. */
export function spellHyperpriors(
  hyperpriors: Partial<Record<string, Hyperprior>>,
): Record<string, CodebookPrior> {
  const spell = (hyperprior?: Hyperprior): unknown => {
    if (!hyperprior || hyperprior.family === "fixed") return hyperprior?.value;
    const entries = Object.entries({ ...hyperprior, family: snakeCase(hyperprior.family) });
    return Object.fromEntries(entries.map(([key, value]) => [snakeCase(key), value]));
  };
  return Object.fromEntries(
    Object.entries(hyperpriors).map(([name, each]) => [
      snakeCase(name),
      spell(each) as CodebookPrior,
    ]),
  );
}
