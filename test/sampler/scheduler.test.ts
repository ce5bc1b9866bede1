import { describe, expect, it } from "vitest";
import { agendaOf } from "../../src/sampler/agenda.js";
import { Annealer, firstRecord, type Round } from "../../src/sampler/annealing.js";
import { type Budget, MOVES, type Plan } from "../../src/sampler/plan.js";
import { type AgendaItem, Scheduler } from "../../src/sampler/scheduler.js";
import { addRows, anneal, type Transition } from "../../src/sampler/transitions.js";
import { initialised, mixedProblem } from "./tables.js";
import { PIECES, tinyState } from "./tiny.js";

const ROUND: Round = {
  removals: 0,
  growth: 0,
  takesLastRow: false,
  phase: "searching",
  holdsKinds: false,
};

/** A transition that does nothing but cost this many millions. */
function costing(name: string, millions: number, traits: Partial<Transition> = {}): Transition {
  const run: Transition["run"] = (state) => void (state.meter.total += 1e6 * millions);
  return { name, keepsPosterior: true, run, ...traits };
}

/** The names of the transitions that ran, round by round. */
function runsOf(agenda: AgendaItem[], rounds: Partial<Round>[]): string[] {
  let names = "";
  const logged = agenda.map(({ transition, ...item }) => {
    const run: Transition["run"] = (...given) => {
      names += transition.name;
      transition.run(...given);
    };
    return { ...item, transition: { ...transition, run } };
  });
  const scheduler = new Scheduler(tinyState(PIECES.bb, 4), logged);
  return rounds.map((round) => {
    names = "";
    scheduler.run({ ...ROUND, ...round });
    return names;
  });
}

const rounds = (count: number) => Array.from({ length: count }, () => ({}));

describe("the scheduler", () => {
  const gibbs = { transition: costing("g", 10) };

  it("runs the items without a share once each, in order", () => {
    const agenda = [gibbs, { transition: costing("h", 500) }, gibbs];
    expect(runsOf(agenda, rounds(2))).toEqual(["ghg", "ghg"]);
  });

  it("gives a cheap transition several turns, and a dear one a turn every few rounds", () => {
    const cheap = { transition: costing("c", 1), share: 0.2, turns: 8 };
    const dear = { transition: costing("d", 3), share: 0.1, turns: 8 };
    expect(runsOf([gibbs, cheap, dear], rounds(5))).toEqual(["gccd", "gcc", "gcc", "gccd", "gcc"]);
  });

  it("keeps to the most turns, even for a transition that does no work", () => {
    const idle = { transition: costing("i", 0), share: 1, turns: 3 };
    expect(runsOf([gibbs, idle], rounds(2))).toEqual(["giii", "giii"]);
  });

  it("runs a search only while the chain is searching", () => {
    const search = { transition: costing("s", 1, { keepsPosterior: false }), share: 1 };
    const phases = (["sampling", "searching", "over budget"] as const).map((phase) => ({ phase }));
    expect(runsOf([gibbs, search], phases)).toEqual(["g", "gs", "g"]);
  });

  it("leaves held kinds alone, whether or not the transition has a share", () => {
    const transition = costing("k", 1, { changesKinds: true });
    const agenda = [gibbs, { transition }, { transition, share: 1 }];
    expect(runsOf(agenda, [{ holdsKinds: true }, {}])).toEqual(["g", "gkk"]);
  });

  it("gives a chain that is over budget only what is essential", () => {
    const shared = { transition: costing("m", 1), share: 1 };
    const essential = { transition: costing("e", 1), share: 1, isEssential: true };
    expect(runsOf([gibbs, shared, essential], [{ phase: "over budget" }])).toEqual(["ge"]);
  });

  it("raises a share for the round that takes in the last row", () => {
    const search = { transition: costing("s", 9), share: 0.1, lastRowShare: 0.4 };
    const runs = runsOf([gibbs, search], [{}, {}, { takesLastRow: true }, {}]);
    expect(runs).toEqual(["gs", "g", "gs", "g"]);
  });
});

describe("an agenda", () => {
  const onceOf = (plan: Partial<Plan>) =>
    agendaOf(plan).flatMap(({ transition, share }) => (share === undefined ? transition : []));
  const namesOf = (plan: Partial<Plan>) => onceOf(plan).map(({ name }) => name);

  it("has the user's moves in their order, all exact, with the first Gibbs doing the annealing", () => {
    const moves = [...MOVES.toReversed(), "rows:gibbs" as const];
    expect(namesOf({ moves })).toEqual(moves);
    expect(onceOf({ moves }).every(({ keepsPosterior }) => keepsPosterior)).toBe(true);
    expect(onceOf({ moves }).lastIndexOf(anneal)).toBe(MOVES.length - 1);
  });

  it("still places new rows when the user names no Gibbs", () => {
    expect(onceOf({ moves: ["hyperparameters"] })[0]).toBe(addRows);
  });

  it("has only what a focus touches", () => {
    expect(namesOf({ focus: { rows: [1] } })).toEqual(["rows:gibbs"]);
    expect(namesOf({ focus: { featureIds: [1] } })).toEqual(["columns:gibbs", "hyperparameters"]);
  });
});

describe("annealing", () => {
  const ROWS = 2000;

  /** Each round of a chain that only slides its window, with the size and progress before it. */
  function courseOf(budget: Budget, kinds?: Plan["kinds"]) {
    const state = initialised(mixedProblem(ROWS), { kinds, independent: true });
    const annealer = new Annealer(state, { budget, kinds }, firstRecord(state, 0));
    const course = [];
    while (!annealer.finished) {
      const round = annealer.nextRound();
      course.push({ ...round, size: state.rows.length, progress: annealer.progress });
      anneal.run(state, round);
    }
    return { course, state };
  }

  it("has every row by three quarters of the budget, stops searching soon after, and spends the rest", () => {
    const { course, state } = courseOf({ work: 1e8 });
    expect(course.every(({ size, growth }) => size === 0 || growth <= size)).toBe(true);
    const last = course.filter(({ takesLastRow }) => takesLastRow);
    expect(last.map(({ size, growth }) => size + growth)).toEqual([ROWS]);
    expect(last[0].progress).toBeCloseTo(0.75, 1);
    const phases = course.map(({ phase }) => phase).filter((own, at, all) => own !== all[at - 1]);
    expect(phases).toEqual(["sampling", "searching", "sampling"]);
    expect(state.meter.total / 1e8).toBeCloseTo(1, 1);
  });

  it("sweeps small windows whatever the budget, and then places the rest in one pass", () => {
    const { course, state } = courseOf({ work: 1 });
    for (const { size, removals, phase } of course)
      expect([removals, phase === "over budget"]).toEqual(size < 200 ? [size, false] : [0, true]);
    expect(state.rows).toHaveLength(ROWS);
  });

  it("removes extraPasses rows for each that it adds, under a schedule", () => {
    const schedule = { extraPasses: 5, smallDataSize: 4e3, bigDataSize: 1e9 };
    const removals = courseOf({ schedule }).course.reduce((sum, own) => sum + own.removals, 0);
    expect(removals / ROWS).toBeGreaterThan(4.9);
    expect(removals / ROWS).toBeLessThan(6);
  });

  it("holds guessed kinds in small windows, and fixed kinds for good", () => {
    const state = initialised(mixedProblem(ROWS), { independent: true });
    expect(state.kinds.length).toBeGreaterThan(1);
    for (const { size, growth, holdsKinds } of courseOf({ work: 2e7 }).course)
      expect(holdsKinds).toBe(size + growth < 512);
    expect(courseOf({ work: 2e7 }, "fixed").course.every((own) => own.holdsKinds)).toBe(true);
  });
});
