import {
  type Feature,
  type FeatureTag,
  hasLevels,
  isBoolean,
  isCount,
  isUnbounded,
  UNSEEN_LEVEL,
} from "../model/feature.js";
import { OTHER_LEVEL } from "./levels.js";
import { type Coding, layersOf, type Transforms } from "./transforms.js";
import { TYPE_OF_MODEL } from "./types.js";

/** One entry of encoding.json. */
export interface FeatureEncoding {
  name: string;
  model: FeatureTag;
  symbols?: Record<string, number>;
}

/** The symbols, by code, of the dd and dpd features of one layer. */
function symbolsOf(layer: Coding): [feature: string, symbols: string[]][] {
  if (layer.form === "levels") return [[layer.feature, layer.levels]];
  if ("labels" in layer) return [[layer.feature, ["_VALUE", ...(layer.labels ?? [])]]];
  if (layer.form !== "date") return [];
  return layer.parts.map(({ feature, levels }) => [feature, levels.map(String)]);
}

/** The content of encoding.json. A level that is spelled like a reserved symbol gains a `_`. */
export function encodingOf({ columns, features }: Transforms): FeatureEncoding[] {
  const layers = columns.flatMap(({ coding }) => (coding ? layersOf(coding) : []));
  const symbolsByFeature = new Map(layers.flatMap(symbolsOf));
  return features.map(({ name, model }) => {
    const levels = symbolsByFeature.get(name);
    if (!levels) return { name, model };
    const reserved = isUnbounded({ model }) ? [[OTHER_LEVEL, UNSEEN_LEVEL] as const] : [];
    const symbols = new Map<string, number>(reserved);
    levels.forEach((level, code) => {
      let symbol = level;
      while (symbols.has(symbol)) symbol += "_";
      symbols.set(symbol, code);
    });
    return { name, model, symbols: Object.fromEntries([...symbols].sort((a, b) => a[1] - b[1])) };
  });
}

/** Transforms for a store that has only an encoding: each feature is a column, in the same order. */
export function transformsFromEncoding(encoding: readonly FeatureEncoding[]): Transforms {
  const features: Feature[] = [];
  const columns = encoding.map(({ name, model, symbols = {} }) => {
    const levels: string[] = [];
    for (const [level, code] of Object.entries(symbols)) {
      if (code !== UNSEEN_LEVEL) levels[code] = level;
    }
    features.push(
      hasLevels({ model })
        ? { name, model, levelCount: levels.length }
        : { name, model, ...(isCount({ model }) && { isPoisson: true }) },
    );
    const coding: Coding = hasLevels({ model })
      ? { form: "levels", feature: name, levels }
      : isBoolean({ model })
        ? { form: "boolean", feature: name, spellings: ["0", "1"] }
        : { form: "number", feature: name, decimal: "." };
    return { name, type: TYPE_OF_MODEL[model], coding, remarks: [] };
  });
  return { columns, features, gaps: [] };
}
