import { domainOf, type Feature } from "../../model/feature.js";
import type { ProcessHyperpriors } from "../../model/hyperprior.js";
import { tidy } from "../coders/grid.js";
import { levelKey, truthOf } from "../levels.js";
import {
  type Coding,
  type ColumnTransform,
  featureNamesOf,
  layersOf,
  type Transforms,
} from "../transforms.js";
import { baseTypeOf } from "../types.js";
import type { CodebookColumn, CodebookContent, CodebookProcess } from "./content.js";
import { spellHyperpriors } from "./priors.js";

/** The entries that pin down one layer of a column's coding. */
function entriesOf(layer: Coding, feature: Feature): Partial<CodebookColumn> {
  if (layer.form === "mixed") return { labels: layer.labels };
  if (layer.form === "coded") return { codes: layer.labels };
  if (layer.form === "date") return { zone: layer.hasManyZones ? undefined : layer.style.zone };
  if (layer.form === "boolean")
    return layer.spellings.every((word, truth) => truthOf(word) === truth)
      ? {}
      : { levels: layer.spellings };
  if (layer.form === "levels") {
    return domainOf(feature) === "levels"
      ? { levels: layer.order?.map((code) => layer.levels[code]) ?? layer.levels }
      : {};
  }
  if (layer.form !== "number") return {};
  const { scale = 1, declared = [] } = layer;
  const unit = layer.duration?.clock ?? (layer.unit?.base || undefined);
  const [lower, upper, step] = (["lower", "upper", "step"] as const).map((key) => {
    const value = (key === "step" ? layer.step : undefined) ?? feature[key];
    if (value === undefined) return declared.includes(key) ? null : undefined;
    return scale === 1 ? value : tidy(value * scale);
  });
  return { unit, lower, upper, step: step ?? undefined };
}

function weightsOf(name: string, { weighting }: Transforms): CodebookColumn["weights"] {
  const factors = weighting?.levels.find(({ column }) => column === name)?.factors;
  return factors && Object.fromEntries(factors.map(([level, factor]) => [levelKey(level), factor]));
}

function columnOf(
  column: ColumnTransform,
  features: Map<string, Feature>,
  transforms: Transforms,
): CodebookColumn {
  const { name, type, coding, missing, notes, remarks } = column;
  const entry: CodebookColumn = { name, type };
  for (const layer of coding ? layersOf(coding) : []) {
    Object.assign(entry, entriesOf(layer, features.get(featureNamesOf(layer)[0]) as Feature));
  }
  // Large counts are modelled as reals, whose bounds a count cannot be given.
  if (baseTypeOf(type) === "count") entry.lower = entry.upper = entry.step = undefined;
  const innermost = coding && layersOf(coding).at(-1);
  const feature = innermost && features.get(featureNamesOf(innermost)[0]);
  const { hyperpriors, warp, block, isPoisson } = feature ?? {};
  if (isPoisson) entry.type = "gp";
  if (isPoisson && type === "optional_count") entry.missing_not_at_random = true;
  const prior = hyperpriors && spellHyperpriors(hyperpriors);
  const rest = {
    missing,
    weights: weightsOf(name, transforms),
    prior,
    warp,
    block,
    notes,
    remarks: remarks.length > 0 ? remarks : undefined,
  };
  return Object.fromEntries(
    Object.entries({ ...entry, ...rest }).filter(([, value]) => value !== undefined),
  ) as unknown as CodebookColumn;
}

function processOf({ alpha, discount }: ProcessHyperpriors): CodebookProcess {
  const isDirichlet = discount?.family === "fixed" && discount.value === 0;
  const priors = spellHyperpriors({
    ...(alpha && { alpha }),
    ...(discount && !isDirichlet && { discount }),
  });
  return { process: isDirichlet ? "dirichlet" : "pitman_yor", ...priors };
}

/** The codebook that says all that was declared or guessed. */
export function codebookOf(transforms: Transforms): CodebookContent {
  const features = new Map(transforms.features.map((feature) => [feature.name, feature]));
  const { kinds, groups } = transforms.hyperpriors ?? {};
  return {
    columns: transforms.columns.map((column) => columnOf(column, features, transforms)),
    ...(kinds && { kinds: processOf(kinds) }),
    ...(groups && { groups: processOf(groups) }),
    ...(transforms.rules && { rules: transforms.rules }),
  };
}
