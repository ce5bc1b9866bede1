import { LoomError } from "../../common/errors.js";
import { quote } from "../../common/wording.js";
import type { ParameterName } from "../../model/feature.js";
import { CLOCKS } from "../../table/spelling/duration.js";
import { MAX_BOUNDED_LEVELS } from "../levels.js";
import type { ModelledType } from "../types.js";
import type { ColumnSpec } from "./codebook.js";

const REAL_TYPES: ModelledType[] = ["real", "percent", "sparse_real", "duration", "mixed"];

/** The types to which each entry of a codebook applies. */
const TYPES_BY_KEY: [keyof ColumnSpec, ModelledType[]][] = [
  ["levels", ["boolean", "categorical", "unbounded_categorical", "ordinal", "mixed"]],
  ["labels", ["mixed"]],
  ["codes", [...REAL_TYPES, "count", "date"]],
  ["unit", ["count", "real", "sparse_real", "duration", "mixed"]],
  ["zone", ["date", "mixed"]],
  ["lower", REAL_TYPES],
  ["upper", REAL_TYPES],
  ["step", REAL_TYPES],
  ["warp", [...REAL_TYPES, "date"]],
  ["block", [...REAL_TYPES, "date"]],
];

function parametersOf(type: ModelledType, spec: ColumnSpec): ParameterName[] {
  if (type === "boolean" || type === "text" || type === "tags") return ["alpha", "beta"];
  if (type === "unbounded_categorical") return ["alpha", "gamma"];
  if (type === "count") return ["alpha", "invBeta"];
  const hasLevels = type === "categorical" || type === "ordinal" || spec.levels;
  return hasLevels ? ["alpha"] : ["mu", "kappa", "sigmasq", "nu"];
}

/** A parameter's name in a codebook. */
export function snakeCase(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** Refuses entries that the column's type would ignore. */
export function checkSpecSuits(spec: ColumnSpec, type: ModelledType): void {
  const fail = (problem: string): never => {
    throw new LoomError(
      `${spec.where}: column ${quote(spec.name)} has the type ${type}, ${problem}`,
    );
  };
  for (const [key, types] of TYPES_BY_KEY) {
    if (spec[key] !== undefined && !types.includes(type))
      fail(`but "${key}" is for ${types.join(", ")}.`);
  }
  if (type === "boolean" && spec.levels && spec.levels.length !== 2)
    fail("so it takes two levels: false, then true.");
  if (type === "duration" && spec.unit && !CLOCKS.some((clock) => clock === spec.unit))
    fail(
      `so its "unit" is one of ${CLOCKS.join(", ")}. Numbers of ${spec.unit} have the type real.`,
    );
  if ((spec.codes?.length ?? 0) >= MAX_BOUNDED_LEVELS)
    fail(`which takes at most ${MAX_BOUNDED_LEVELS - 1} codes.`);
  const known: string[] = parametersOf(type, spec);
  const stray = Object.keys(spec.hyperpriors ?? {}).find((name) => !known.includes(name));
  if (stray)
    fail(`whose prior has no "${snakeCase(stray)}", only ${known.map(snakeCase).join(", ")}.`);
}
