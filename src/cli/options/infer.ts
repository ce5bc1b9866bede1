import type { InferredOptionTypes } from "yargs";
import { MOVES, type Move } from "../../sampler/plan.js";
import type { InferOptions } from "../../tasks/infer/options.js";

const group = "Inference:";

/** The flags of every command that fits a sample. */
export const SAMPLE_FLAGS = {
  seed: { type: "number", group, describe: "The same seed gives the same samples (default: 0)" },
  time: { type: "string", group, describe: "Wall time for the whole inference, such as 30s or 5m" },
  passes: { type: "number", group, describe: "Revisits of each row; 0 is a single pass" },
  config: { type: "string", group, describe: "A run config in JSON or YAML; flags override it" },
  more: { type: "boolean", group, describe: "Continue what is already fitted" },
  independent: {
    type: "boolean",
    group,
    describe: "Classic CrossCat, with no blocks, warps or trees",
  },
  moves: {
    type: "string",
    group,
    describe: `Each round's moves, in order, joined by commas: ${MOVES.join(", ")}`,
  },
  kinds: {
    type: "string",
    choices: ["learned", "flat", "fixed"],
    group,
    describe: "Learn the kinds, use one flat kind, or hold them fixed",
  },
  "focus-row": { type: "string", array: true, group, describe: "Move only this row (repeatable)" },
  "focus-column": {
    type: "string",
    array: true,
    group,
    describe: "Move only this column (repeatable)",
  },
} as const;

/** The flags of every command that fits a whole dataset. */
export const INFER_FLAGS = {
  samples: { type: "number", group, describe: "How many samples; a larger number adds to them" },
  threads: { type: "number", group, describe: "Samples fitted at once (default: one a core)" },
  queue: { type: "string", group, describe: "A redis:// URL: leave the work to `loom worker`" },
  ...SAMPLE_FLAGS,
} as const;

export function pickInferOptions(
  args: Partial<InferredOptionTypes<typeof INFER_FLAGS>>,
): InferOptions {
  const { samples, threads, seed, time, passes, config, more, independent, kinds, queue } = args;
  const { "focus-row": rows, "focus-column": columns } = args;
  const moves = args.moves?.split(",").map((move) => move.trim() as Move);
  const focus = (rows ?? columns) && { rows, columns };
  return {
    samples,
    threads,
    seed,
    time,
    passes,
    config,
    more,
    independent,
    kinds,
    moves,
    focus,
    queue,
  };
}
