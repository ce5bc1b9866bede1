import type { InferredOptionTypes } from "yargs";
import type { BoostStageOptions } from "../../tasks/boost-in-memory.js";

const group = "Boosting:";

export const TARGET_FLAG = {
  target: {
    type: "string",
    array: true,
    group,
    describe: "Boost only this column, with more effort (repeatable)",
  },
} as const;

/** The flags of every command that boosts what it has fitted. */
export const BOOST_FLAGS = {
  boost: { type: "boolean", group, describe: "--no-boost fits the mixture alone" },
  ...TARGET_FLAG,
} as const;

export function pickBoostOptions({
  boost,
  target,
}: Partial<InferredOptionTypes<typeof BOOST_FLAGS>>): BoostStageOptions {
  return { boost, target };
}
