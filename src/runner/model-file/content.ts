// What a model file holds, and the shape that each part must have. Keys that are not named are kept.
import * as v from "valibot";
import { FEATURE_TAGS } from "../../model/feature.js";
import { type Coding, DATE_PARTS } from "../../schema/transforms.js";
import { DATE_PRECISIONS } from "../../table/spelling/date.js";

const text = v.string();
const number = v.pipe(v.number(), v.finite());
const positive = v.pipe(number, v.gtValue(0));
const whole = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const span = v.optional(
  v.pipe(
    v.strictTuple([number, number]),
    v.check(([low, high]) => low <= high),
  ),
);
const bytes = v.instance(Uint8Array);
const ints = v.instance(Int32Array);
const doubles = v.instance(Float64Array);

const gated = {
  feature: text,
  inner: v.lazy(() => CODING),
  labels: v.optional(v.array(text)),
  spreads: v.optional(v.array(number)),
};

const CODINGS: Record<Coding["form"], v.ObjectEntries> = {
  boolean: { feature: text, spellings: v.strictTuple([text, text]) },
  levels: { feature: text, levels: v.array(text), order: v.optional(v.array(whole)) },
  number: {
    feature: text,
    decimal: v.picklist([".", ","]),
    span,
    scale: v.optional(positive),
    step: v.optional(positive),
    strays: v.optional(v.array(number)),
    unit: v.optional(v.looseObject({ base: text, suffixes: v.array(text), prefix: text })),
    duration: v.optional(v.looseObject({ units: v.array(text) })),
  },
  date: {
    feature: text,
    style: v.looseObject({ order: text, precision: v.picklist(DATE_PRECISIONS) }),
    shift: v.optional(number),
    dayStart: v.optional(number),
    span,
    parts: v.array(
      v.looseObject({ part: v.picklist(DATE_PARTS), feature: text, levels: v.array(number) }),
    ),
  },
  words: {
    split: text,
    separator: text,
    words: v.array(v.looseObject({ word: text, feature: text })),
  },
  optional: gated,
  sparse: gated,
  mixed: gated,
  coded: gated,
};

const CODING: v.GenericSchema = v.variant(
  "form",
  Object.entries(CODINGS).map(([form, own]) => v.looseObject({ form: v.literal(form), ...own })),
);

const TRANSFORMS = v.looseObject({
  columns: v.array(
    v.looseObject({
      name: text,
      type: text,
      coding: v.optional(CODING),
      missing: v.optional(v.array(text)),
      remarks: v.array(text),
    }),
  ),
  features: v.array(
    v.looseObject({
      name: text,
      model: v.picklist(FEATURE_TAGS),
      levelCount: v.optional(whole),
      lower: v.optional(number),
      upper: v.optional(number),
      step: v.optional(v.pipe(number, v.minValue(0))),
      order: v.optional(v.array(whole)),
    }),
  ),
  gaps: v.array(v.looseObject({ feature: text, from: text, to: text, size: number })),
});

/** The store's messages: a CrossCat, and for each kind its Groups, end to end. */
const SAMPLE = v.object({
  number: whole,
  model: bytes,
  kinds: v.array(v.object({ groups: bytes, lengths: ints })),
});

const BOOSTERS = v.object({
  version: whole,
  isStale: v.optional(v.boolean()),
  /** Each booster is packed on its own, as in the store. */
  trials: v.array(
    v.looseObject({ column: whole, seed: number, work: number, booster: v.optional(bytes) }),
  ),
});

const MISS = v.looseObject({
  columns: v.array(text),
  example: v.looseObject({ given: v.nullable(text), event: text, rows: number, model: number }),
});

const ROWS = v.object({
  lineage: v.looseObject({
    edits: v.array(text),
    nextRowId: whole,
    lines: v.optional(v.array(v.strictTuple([whole, whole, whole]))),
  }),
  rowIds: doubles,
  weights: v.optional(doubles),
  /** By feature. */
  columns: v.array(v.union([v.instance(Int8Array), v.instance(Int16Array), ints, doubles])),
  /** JSON texts, each a list of rows. A row is its id, and then its cells. */
  cells: v.array(bytes),
  /** By sample. */
  assignments: v.array(
    v.object({
      groupIds: v.array(ints),
      copies: v.optional(ints),
      latents: v.array(v.strictTuple([whole, doubles])),
    }),
  ),
});

export const CONTENT = v.object({
  transforms: TRANSFORMS,
  samples: v.pipe(v.array(SAMPLE), v.nonEmpty()),
  boosters: v.optional(BOOSTERS),
  fidelity: v.optional(v.looseObject({ columns: whole, pairs: whole, misses: v.array(MISS) })),
  rows: v.optional(ROWS),
});

export type PackedSample = v.InferOutput<typeof SAMPLE>;
export type PackedBoosters = v.InferOutput<typeof BOOSTERS>;
export type PackedRows = v.InferOutput<typeof ROWS>;
