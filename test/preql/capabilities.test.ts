import { describe, expect, it } from "vitest";
import type { Conditional, FittedModel } from "../../src/model/predictive/types.js";
import { ask } from "../../src/preql/ask.js";
import type { Capability } from "../../src/preql/declaration.js";
import { type QuestionName, QUESTIONS } from "../../src/preql/questions.js";
import { Session } from "../../src/preql/session.js";
import { buildShop } from "./shop.js";

const { dataset } = await buildShop();
const { name, transforms, features, samples, sampleNumbers } = dataset;
const fitAlone = { name, transforms, features, samples, sampleNumbers };
const whole = new Session(dataset);

const given = { tier: "gold" };
const rows = [{ price: 80, tier: null }, { items: 2 }];
const [columns, targets] = [["price", "tier", "mass"], ["price"]];
const INPUTS: Record<QuestionName, Record<string, unknown>> = {
  logp: { rows },
  probability: { event: { price: { gt: 50 } }, given },
  simulate: { count: 3, given },
  predict: { rows },
  distribution: { target: "price", given },
  uncertainty: { target: "price", given },
  variability: { target: "price", given },
  inconsistency: { rows },
  explain: { target: "price", given },
  impute: { columns, ids: ["A1"] },
  draw: { id: "A1", columns },
  surprisal: { columns, top: 3 },
  rowsim: { ids: ["A1", "A2"] },
  novelty: { top: 3 },
  similar: { rows },
  search: { id: "A1", top: 3 },
  group: { column: "price" },
  cluster: { count: 2 },
  datum: { id: "A1" },
  summary: {},
  depprob: { columns },
  entropy: { columns },
  mi: { columns },
  relate: { columns, against: columns },
  refine: { targets, given, against: ["mass"] },
  support: { targets, given },
  infoProp: { targets, predictors: ["tier"] },
  predictors: { targets, among: ["tier", "mass"] },
  featureError: { columns },
  outliers: { rows },
  drift: { rows },
  audit: { rows },
  synthesize: { count: 5 },
  rules: {},
  check: { rows },
  repair: { rows },
};

/** Has the required members of the interface and no others, as another learner's might. */
function plainConditional(inner: Conditional): Conditional {
  return {
    features,
    logEvidence: inner.logEvidence,
    sampleWeights: inner.sampleWeights,
    given: (more) => plainConditional(inner.given(more)),
    inSample: (sample) => plainConditional(inner.inSample(sample)),
    logProbability: (outcome) => inner.logProbability(outcome),
    logProbabilities: (table, options) => inner.logProbabilities(table, options),
    draws: (featureIds, random, count) => inner.draws(featureIds, random, count),
    distribution: (featureId) => inner.distribution(featureId),
  };
}

function plainModel(inner: FittedModel): FittedModel {
  return {
    features,
    sampleCount: inner.sampleCount,
    select: (indices) => plainModel(inner.select(indices)),
    given: (condition) => plainConditional(inner.given(condition)),
    givenEach: (table) => Array.from(inner.givenEach(table), plainConditional),
  };
}

const nearly = (answer: unknown): unknown =>
  JSON.parse(JSON.stringify(answer), (_, value) =>
    typeof value === "number" ? expect.closeTo(value, 7) : value,
  );

describe.each<[string, Capability[], Session]>([
  ["without its rows", ["structure"], new Session(fitAlone)],
  [
    "with no structure",
    ["rows"],
    new Session(dataset, { ...plainModel(whole.model), training: whole.model.training }),
  ],
  ["with neither", [], new Session(fitAlone, plainModel(whole.model))],
])("a model %s", (_, capabilities, session) => {
  const names = Object.keys(QUESTIONS) as QuestionName[];
  const isMet = (question: QuestionName): boolean =>
    (QUESTIONS[question].needs ?? []).every((need) => capabilities.includes(need));
  const answer = (of: Session, question: QuestionName): unknown =>
    ask(of, question, INPUTS[question], { onWarning() {} });

  it.each(names.filter(isMet))("answers %s as the whole one does", (question) => {
    expect(answer(session, question)).toEqual(nearly(answer(whole, question)));
  });

  it("refuses the questions that need more", () => {
    for (const question of names.filter((each) => !isMet(each)))
      expect(() => answer(session, question), question).toThrow("needs a model that has");
  });
});
