/** The options that `predict` and `impute` share. */
export const ESTIMATING = {
  estimate: {
    kind: "choice",
    choices: ["median", "mean", "mode"],
    default: "median",
    description: "What stands for a number",
  },
  level: { kind: "fraction", default: 0.9, description: "The probability of the interval" },
  mixtureOnly: { kind: "flag", description: "Answer from the mixture alone, without the boosters" },
} as const;

/** The result columns that they share. */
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
