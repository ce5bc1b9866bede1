/** The result columns that `predict` and `impute` share. */
export const PREDICTED_VALUE = {
  value: { type: "cell", description: "The prediction" },
  probability: {
    type: "number",
    nullable: true,
    description: "That of the value, where it has one of its own",
  },
  low: { type: "cell", description: "Where the interval starts, for ordered values" },
  high: { type: "cell", description: "Where it ends" },
} as const;
