import { sum } from "../../common/numbers.js";
import type { Value } from "../../schema/codec.js";
import type { Answerer } from "../answer.js";
import { Forecast } from "../forecast.js";
import { type Tally, tallyOf } from "../tally.js";

interface Gap {
  size: number;
  at: Value;
}

const NO_GAP: Gap = { size: 0, at: null };
const wider = (a: Gap, b: Gap): Gap => (b.size > a.size ? b : a);

/** Total variation over the labels, with all ordered values and texts together as one more. */
function labelGap({ chances }: Forecast, { outcomes, observed }: Tally): Gap {
  const excesses = chances
    .filter(({ position }) => position === undefined)
    .map(({ value, unseen, probability }) => ({
      at: value,
      size: probability - (unseen ? 0 : (outcomes.get(value) ?? 0) / observed),
    }));
  const gaps = excesses.map(({ at, size }) => ({ at, size: Math.abs(size) }));
  const rest = Math.abs(sum(excesses.map(({ size }) => size)));
  return {
    at: gaps.reduce(wider, NO_GAP).at,
    size: (sum(gaps.map(({ size }) => size)) + rest) / 2,
  };
}

function wordGap({ words }: Forecast, tally: Tally): Gap {
  if (!words || tally.texts === 0) return NO_GAP;
  return words.list
    .map(({ word, probability }) => ({
      at: word,
      size: Math.abs(probability - (tally.words.get(word) ?? 0) / tally.texts),
    }))
    .reduce(wider, NO_GAP);
}

/**
 * The Kolmogorov distance over the ordered values. Both CDFs only rise, so a stretch whose ends
 * leave no room for a wider gap is skipped, and few of a large table's values are visited.
 */
function cdfGap({ chances, curve }: Forecast, { ordered, observed }: Tally): Gap {
  const spikes = chances.flatMap(({ position, ...chance }) =>
    position === undefined ? [] : { ...chance, position },
  );
  const { points, amounts } = ordered;
  const shareBefore = [0];
  amounts.forEach((amount, index) => shareBefore.push(shareBefore[index] + amount / observed));

  let widest = NO_GAP;
  /** The model's CDF just below and just above a point. */
  const visit = (index: number): [below: number, above: number] => {
    const point = points[index];
    const spike = spikes.find(({ position }) => position === point);
    const lower = sum(
      spikes.map(({ position, probability }) => (position < point ? probability : 0)),
    );
    const smooth = (side: number): number =>
      curve ? curve.probability * curve.cdf(point + (side * curve.step) / 2) : 0;
    const [below, above] = [lower + smooth(-1), lower + smooth(1) + (spike?.probability ?? 0)];
    const size = Math.max(
      Math.abs(below - shareBefore[index]),
      Math.abs(above - shareBefore[index + 1]),
    );
    widest = wider(widest, { size, at: spike ? spike.value : (curve?.recorded(point) ?? null) });
    return [below, above];
  };
  const search = (left: number, floor: number, right: number, ceiling: number): void => {
    const room = Math.max(shareBefore[right] - floor, ceiling - shareBefore[left + 1]);
    if (right - left < 2 || room <= widest.size) return;
    const middle = (left + right) >> 1;
    const [below, above] = visit(middle);
    search(left, floor, middle, below);
    search(middle, above, right, ceiling);
  };
  search(-1, 0, points.length, 1);
  return widest;
}

export const featureError: Answerer<"featureError"> = (context, { columns }) => {
  const marginal = context.model.given();
  const rows = (columns ?? context.codec.columns).map((column): Value[] => {
    const tally = tallyOf(context, column);
    if (tally.observed === 0) return [column.name, null, null];
    const forecast = new Forecast(column, marginal);
    const { size, at } = [labelGap, wordGap, cdfGap]
      .map((gap) => gap(forecast, tally))
      .reduce(wider);
    return [column.name, size, context.show(column, at)];
  });
  return { rows };
};
