const varint = (field: number): number => 8 * field;
const double = (field: number): number => 8 * field + 1;
const delimited = (field: number): number => 8 * field + 2;

/** What precedes each field of a Row and of the messages within it, in proto/loom.proto. */
export const TAGS = {
  id: varint(1),
  diff: delimited(2),
  weight: double(110),
  pos: delimited(1),
  neg: delimited(2),
  tares: delimited(3),
  observed: delimited(1),
  booleans: delimited(2),
  counts: delimited(3),
  reals: delimited(4),
  exactCounts: delimited(103),
  exactReals: delimited(104),
  sparsity: varint(1),
  dense: delimited(2),
  sparse: delimited(3),
} as const;
