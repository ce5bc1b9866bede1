import type { Feature } from "../model/feature.js";
import type { PartitionHyperpriors } from "../model/hyperprior.js";
import type { DateStyle } from "../table/spelling/date.js";
import type { NumberStyle } from "../table/spelling/quantity.js";
import type { DecimalMark } from "../table/table.js";
import type { ColumnType } from "./types.js";

/** All that is needed to go between a table's columns and its features. Plain JSON. */
export interface Transforms {
  /** Every column of the table in its order, modelled or not. */
  columns: ColumnTransform[];
  /** By feature id, in the store's order. */
  features: Feature[];
  /** Absent when rows are numbered. */
  idColumn?: string;
  gaps: DateGap[];
  weighting?: Weighting;
  hyperpriors?: PartitionHyperpriors;
  /** As the codebook spells them. */
  rules?: RuleChoices<string>;
}

/** The rules that the user adds to those that are found, and those that are not to be found. */
export interface RuleChoices<Spelled> {
  add: Spelled[];
  veto: Spelled[] | "all";
}

export interface ColumnTransform {
  name: string;
  /** As schema.csv spells it. */
  type: ColumnType;
  /** Absent from a column that is not modelled. */
  coding?: Coding;
  /** Set aside only for want of values; rows that are added may give it this type, or a guessed one. */
  awaits?: ColumnType | "guess";
  /** The spellings of a missing value that were met or declared. */
  missing?: string[];
  /** Why the column is treated as it is, wherever that may surprise. */
  remarks: string[];
  /** The user's own, from the codebook. */
  notes?: string;
}

/** How a column's values become features. Features are named, as their ids change with edits. */
export type Coding =
  BooleanCoding | LevelsCoding | NumberCoding | DateCoding | WordsCoding | GatedCoding;

export interface BooleanCoding {
  form: "boolean";
  feature: string;
  /** Of false, then of true. */
  spellings: [string, string];
}

export interface LevelsCoding {
  form: "levels";
  feature: string;
  /** By code. */
  levels: string[];
  /** An ordinal's codes, from the lowest level to the highest. */
  order?: number[];
}

export interface NumberCoding extends NumberStyle {
  form: "number";
  feature: string;
  /** The least and the greatest value of the feature in the rows. Absent from store format 1. */
  span?: [number, number];
  /** The user's number is this times the feature. It keeps extreme magnitudes within float32. */
  scale?: number;
  /** The feature's recording step, where its own `step` is wider to keep repeated values apart. */
  step?: number;
  /** The few values that lie between steps. They come back as they are. */
  strays?: number[];
  /** Those that the user set. The others were guessed, and give way to rows that are added. */
  declared?: ("lower" | "upper" | "step")[];
}

export const DATE_PARTS = ["month", "day", "weekday", "hour", "offset"] as const;
export type DatePart = (typeof DATE_PARTS)[number];

export interface DateCoding {
  form: "date";
  /** The instant, in days since 1970. */
  feature: string;
  style: DateStyle;
  /** Every date begins a month. Months then count as equally long, so that they have a step. */
  monthly?: boolean;
  /** The milliseconds by which the zone's standard time, in which days count, is ahead of UTC. */
  shift?: number;
  /** No one zone gives all the offsets, so each date keeps its own. */
  hasManyZones?: boolean;
  /** For times of day: the milliseconds after midnight at which their circle is cut. */
  dayStart?: number;
  /** The earliest and the latest time seen, in milliseconds. */
  span?: [number, number];
  parts: { part: DatePart; feature: string; levels: number[] }[];
}

/** A feature that holds the instant `to` less the instant `from`; both name features. */
export interface DateGap {
  feature: string;
  from: string;
  to: string;
  /** The mean absolute gap in training: the smaller, the more one date says of the other. */
  size: number;
}

export interface WordsCoding {
  form: "words";
  /** Prose, labels that hold no spaces, or labels that may. */
  split: "text" | "tags" | "phrases";
  /** Between the words of an answer. */
  separator: string;
  words: { word: string; feature: string }[];
}

/** A discrete feature that says whether the inner coding applies, or what stands in its place. */
export interface GatedCoding {
  /** The labels of "mixed" are words; those of "coded" are numbers or dates far from the others. */
  form: "optional" | "sparse" | "mixed" | "coded";
  feature: string;
  inner: Coding;
  /** By code less one: code 0 opens the gate. */
  labels?: string[];
  /** By label: the width over which a wild cell's probability is spread, to give it a density. */
  spreads?: number[];
}

/** A row's weight is the product of its cell in `column` and its levels' factors. */
export interface Weighting {
  column?: { name: string; decimal: DecimalMark };
  /** A level that is not listed, or a missing cell, has the factor 1. */
  levels: { column: string; factors: [level: string, factor: number][] }[];
}

/** The coding itself, then each one inside it. */
export function layersOf(coding: Coding): Coding[] {
  return "inner" in coding ? [coding, ...layersOf(coding.inner)] : [coding];
}

/** The names of a coding's own features, without the gaps between dates. */
export function featureNamesOf(coding: Coding): string[] {
  return layersOf(coding).flatMap((layer) => {
    if (layer.form === "words") return layer.words.map(({ feature }) => feature);
    const parts = layer.form === "date" ? layer.parts : [];
    return [layer.feature, ...parts.map(({ feature }) => feature)];
  });
}
