import type { AssignedSample } from "../model/sample.js";
import { Chain, type ChainCheckpoint } from "./chain.js";
import { defaultEffort } from "./defaults.js";
import { observationCountOf } from "./observations.js";
import type { Budget, Plan, Problem } from "./plan.js";

/** Where a fit begins, and who watches it. Whatever is read or written is the caller's business. */
export interface ChainContext {
  /** A finished sample to continue. */
  start?: AssignedSample;
  /** Where this very fit was stopped. */
  saved?: ChainCheckpoint;
  /** Given the chain as it began, and as it is now that any checkpoint is restored. */
  onStart?(first: Chain, current: Chain): void;
  /** Stops the fit by giving true. */
  beforeRound?(chain: Chain): unknown;
}

/** A share of the work that `infer` gives to one sample. */
export function defaultBudget({ features, table }: Problem, share = 1): Budget {
  return { work: share * defaultEffort(features, table.rowCount, observationCountOf(table)).work };
}

/** Runs one chain, for every kind of fit. It has `finished` unless it was stopped. */
export async function fitChain(
  problem: Problem,
  plan: Plan,
  context: ChainContext = {},
): Promise<Chain> {
  const { start, saved } = context;
  const first = start ? Chain.from(problem, plan, start) : Chain.start(problem, plan);
  const chain = saved ? Chain.resume(problem, plan, saved) : first;
  context.onStart?.(first, chain);
  while (!chain.finished && (await context.beforeRound?.(chain)) !== true) chain.step();
  return chain;
}
