import { LoomError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { quote } from "../common/wording.js";
import {
  type Domain,
  domainOf,
  FEATURE_TAGS,
  type FeatureTag,
  modelFor,
} from "../model/feature.js";

const UNMODELLED_TYPES = ["id", "unused", "weight"] as const;
const MODELLED_TYPES = [
  "boolean",
  "categorical",
  "unbounded_categorical",
  "ordinal",
  "count",
  "real",
  "percent",
  "sparse_real",
  "duration",
  "mixed",
  "date",
  "text",
  "tags",
] as const;

export type ModelledType = (typeof MODELLED_TYPES)[number];
export type BaseType = ModelledType | (typeof UNMODELLED_TYPES)[number];

export const NUMBER_TYPES = ["count", "real", "percent", "sparse_real", "duration"] as const;
export type NumberType = (typeof NUMBER_TYPES)[number];

export function isNumberType(type: BaseType): type is NumberType {
  return NUMBER_TYPES.some((each) => each === type);
}

/** A column's type, as schema.csv spells it. */
export type ColumnType = BaseType | `optional_${ModelledType}`;

/** A proposed type. */
export interface Guess {
  type: BaseType;
  /** Given wherever the type may surprise. */
  why?: string;
}

const TYPE_OF_DOMAIN: Record<Domain, ModelledType> = {
  boolean: "boolean",
  levels: "categorical",
  "unbounded levels": "unbounded_categorical",
  count: "count",
  real: "real",
};

export const TYPE_OF_MODEL = Object.fromEntries(
  FEATURE_TAGS.map((model) => [model, TYPE_OF_DOMAIN[domainOf({ model })]]),
) as Record<FeatureTag, ModelledType>;

const TYPES: ColumnType[] = [
  ...UNMODELLED_TYPES,
  ...MODELLED_TYPES,
  ...MODELLED_TYPES.map((type) => `optional_${type}` as const),
];

/** Reads a type, or the short name of a feature model. An empty one means `unused`. */
function parseType(text: string, where: string): ColumnType {
  const name =
    text
      .trim()
      .toLowerCase()
      .replace(/[\s-]+/g, "_") || "unused";
  if (Object.hasOwn(TYPE_OF_MODEL, name)) return TYPE_OF_MODEL[name as FeatureTag];
  if (isType(name)) return name;
  const known = [...UNMODELLED_TYPES, ...MODELLED_TYPES].join(", ");
  throw new LoomError(
    `${where}: ${quote(text)} is not a column type.${didYouMean(name, TYPES)} ` +
      `The types are ${known}, and optional_TYPE.`,
  );
}

/** A declared type. `gp` is a count that stays Poisson. */
export function declaredType(text: string, where: string): { type: ColumnType; isPoisson?: true } {
  const isPoisson = text.trim().toLowerCase() === modelFor("count");
  return { type: parseType(text, where), ...(isPoisson && { isPoisson }) };
}

export function isType(text: string): text is ColumnType {
  return TYPES.some((type) => type === text);
}

export function baseTypeOf(type: ColumnType): BaseType {
  return type.replace(/^optional_/, "") as BaseType;
}

export function isModelled(type: BaseType): type is ModelledType {
  return !UNMODELLED_TYPES.some((each) => each === type);
}
