import { expect, test } from "vitest";
import { createEnsemble } from "../../../src/model/predictive/ensemble.js";
import { entropies, informations } from "../../../src/model/predictive/entropy.js";
import type {
  Conditional,
  EntropyOptions,
  Estimate,
  Information,
} from "../../../src/model/predictive/types.js";
import { Random } from "../../../src/model/random.js";
import {
  ALL,
  BENT,
  between,
  BOUNDED,
  COLOUR,
  facts,
  FEATURES,
  FITTED,
  FLAG,
  PLAIN,
  SAMPLES,
  TAG,
  VISITS,
  W,
  X,
  Y,
  Z,
} from "./fixture.js";
import { integrate, logProbabilityIn } from "./reference.js";

const ensemble = createEnsemble(FEATURES, SAMPLES);
const prior = ensemble.given();
function informationsOf(conditional: Conditional, pairs: number[][][], options: EntropyOptions) {
  const found: Information[] = [];
  const sets = [...new Set(pairs.flat())];
  const places = pairs.map(([a, b]) => [sets.indexOf(a), sets.indexOf(b)] as const);
  informations(conditional, sets, places, options, (at, each) => (found[at] = each));
  return found;
}
const entropyOf = (chances: number[]): number =>
  chances.reduce((total, p) => total - p * Math.log(p), 0);
const chanceOf = (byFeature: Record<number, number>): number =>
  Math.exp(logProbabilityIn(FITTED, facts(byFeature).values));
const expectNear = ({ value, standardError }: Estimate, expected: number): void => {
  expect(standardError).toBeLessThan(0.03);
  expect(Math.abs(value - expected)).toBeLessThan(4 * standardError);
};

test("levels are enumerated", () => {
  const joint = entropyOf(
    [0, 1].flatMap((flag) => [0, 1, 2, 3].map((tag) => chanceOf({ [FLAG]: flag, [TAG]: tag }))),
  );
  const flag = entropyOf([0, 1].map((code) => chanceOf({ [FLAG]: code })));
  const tag = entropyOf([0, 1, 2, 3].map((code) => chanceOf({ [TAG]: code })));
  const random = new Random(1);
  const [found] = informationsOf(prior, [[[FLAG], [TAG]]], { random });
  expect(found.standardError).toBe(0);
  expect(found.value).toBeCloseTo(flag + tag - joint, 9);
  expect(found.joint.value).toBeCloseTo(joint, 9);
  expect(entropies(prior, [[TAG]], { random, givenFeatureIds: [FLAG] })[0].value).toBeCloseTo(
    joint - flag,
    9,
  );
});

test("a concealed feature counts only where it is seen", () => {
  const conceal = (row: Float64Array): void => void (row[FLAG] === 0 && (row[COLOUR] = NaN));
  const chances = [
    chanceOf({ [FLAG]: 0 }),
    ...[0, 1, 2].map((code) => chanceOf({ [FLAG]: 1, [COLOUR]: code })),
  ];
  expect(
    entropies(prior, [[FLAG, COLOUR]], { random: new Random(1), conceal })[0].value,
  ).toBeCloseTo(entropyOf(chances), 9);
});

test("reals are sampled, to within the stated error of quadrature", () => {
  const entropyWith = (byFeature: Record<number, number>): number =>
    integrate(
      (x) => entropyOf([Math.exp(prior.logProbability(facts({ ...byFeature, [BOUNDED]: x })))]),
      0,
      10,
    );
  const alone = entropyWith({});
  const joint = [0, 1, 2].reduce((total, code) => total + entropyWith({ [COLOUR]: code }), 0);
  const [found] = informationsOf(prior, [[[BOUNDED], [COLOUR]]], {
    random: new Random(2),
    drawCount: 4000,
  });
  expectNear(found.first, alone);
  expectNear(found.joint, joint);
  expectNear(found, alone + found.second.value - joint);
});

test.each([
  ["nothing", facts({})],
  ["values and ranges", facts({ [W]: 2, [PLAIN]: between(1, 7), [TAG]: 1 })],
  ["alternatives", [facts({ [FLAG]: 0 }), facts({ [FLAG]: 1, [BENT]: between(2, 5) })]],
])("given %s, all pairs at once equal entropies of the same draws", (_, condition) => {
  const conditional = ensemble.given(condition);
  const sets = [[PLAIN], [BOUNDED], [BENT], [X], [Y], [FLAG, VISITS], [COLOUR, TAG, W, Z]];
  const pairs = sets.flatMap((a, i) => sets.slice(0, i).map((b): [number[], number[]] => [a, b]));
  const options = () => ({ random: new Random(4), drawCount: 70 });
  const pairwise = conditional.pairwise();
  const tiled = Object.create(conditional, {
    pairwise: { value: () => ({ ...pairwise, tileSize: 3 }) },
  });
  const plain = Object.create(conditional, { pairwise: { value: undefined } });
  const answers = [conditional, tiled, plain].map((each) => informationsOf(each, pairs, options()));
  pairs.forEach(([a, b], at) => {
    const [first, second, joint] = entropies(conditional, [a, b, [...a, ...b], ALL], options());
    for (const { [at]: found } of answers) {
      expect(found.value).toBeCloseTo(first.value + second.value - joint.value, 8);
      expect(found.joint.value).toBeCloseTo(joint.value, 8);
    }
  });
});
