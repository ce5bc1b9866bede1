// Lace's run config, in the terms of ours.
import { LoomError } from "../../common/errors.js";
import { log } from "../../common/log.js";
import { didYouMean } from "../../common/nearest.js";
import type { Move } from "../../sampler/plan.js";

/** One move updates every prior. A component's parameters are integrated out, and need none. */
const TRANSITIONS: Record<string, Move | undefined> = {
  "row_assignment: gibbs": "rows:gibbs",
  "row_assignment: slice": "rows:blocked",
  "row_assignment: finite_cpu": "rows:blocked",
  "row_assignment: sams": "rows:split-merge",
  "column_assignment: gibbs": "columns:gibbs",
  "column_assignment: slice": "columns:blocked",
  "column_assignment: finite_cpu": "columns:blocked",
  state_alpha: "hyperparameters",
  view_alphas: "hyperparameters",
  feature_priors: "hyperparameters",
  state_prior_process_params: "hyperparameters",
  view_prior_process_params: "hyperparameters",
  component_params: undefined,
};

function movesOf(transitions: unknown, source: string): Move[] {
  if (!Array.isArray(transitions)) throw new LoomError(`${source}transitions must be a list.`);
  const moves = transitions.flatMap((transition: unknown, index) => {
    const name =
      transition instanceof Object
        ? Object.entries(transition).flat().join(": ")
        : String(transition);
    if (Object.hasOwn(TRANSITIONS, name)) return TRANSITIONS[name] ?? [];
    const known = Object.keys(TRANSITIONS);
    throw new LoomError(
      `${source}transitions.${index} is ${JSON.stringify(name)}, which is no transition.` +
        (didYouMean(name, known) || ` They are ${known.join(", ")}.`),
    );
  });
  return moves.filter(
    (move, index) => move !== "hyperparameters" || moves.lastIndexOf(move) === index,
  );
}

/** Lace writes null for whatever is not set. Its `checkpoint` counts iterations; ours go by the clock. */
export function fromLaceConfig(content: unknown, source: string): unknown {
  if (!(content instanceof Object) || Array.isArray(content)) return content;
  const { transitions, save_path, save_config, ...rest } = content as Record<string, unknown>;
  if (rest.n_iters === null) delete rest.n_iters;
  if (rest.timeout === null) delete rest.timeout;
  delete rest.checkpoint;
  if (save_path ?? save_config)
    log.warn(`${source}its path to save to is not used. Samples go into the store.`);
  const moves = movesOf(transitions ?? [], source);
  return { ...(moves.length > 0 && { moves }), ...rest };
}
