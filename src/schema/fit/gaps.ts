import { DAY } from "../../common/time.js";
import { modelFor } from "../../model/feature.js";
import { missingTest } from "../../table/spelling/missing.js";
import { codeFinder, quantityReader } from "../coders/coder.js";
import type { FeatureList } from "../feature-list.js";
import { type ColumnTransform, type DateCoding, type DateGap, layersOf } from "../transforms.js";

/** A date has gaps to this many of the date columns before it, so that wide tables stay linear. */
const MOST_EARLIER_DATES = 8;

/** It takes this many rows to believe that one date never comes before another. */
const ROWS_FOR_ORDER = 5;

interface DateColumn {
  name: string;
  coding: DateCoding;
  /** The days since 1970 in a row; NaN where it has no date. */
  read(cells: readonly string[]): number;
}

function dateColumnsOf(
  columns: readonly ColumnTransform[],
  header: readonly string[],
): DateColumn[] {
  return columns.flatMap(({ name, coding: outer, missing = [] }) => {
    const layers = outer ? layersOf(outer) : [];
    const coding = layers.find((layer) => layer.form === "date");
    if (!coding) return [];
    const [index, isMissing] = [header.indexOf(name), missingTest(missing)];
    const daysIn = quantityReader(coding);
    const codes = layers.flatMap((layer) => (layer.form === "coded" ? codeFinder(layer) : []));
    const hasDate = (cell: string): boolean =>
      !isMissing(cell) && codes.every((find) => find(cell) < 0);
    const read = (cells: readonly string[]): number =>
      index >= 0 && hasDate(cells[index]) ? daysIn(cells[index]) : NaN;
    return [{ name, coding, read }];
  });
}

/** Learns the gaps between date columns from whole rows. */
export class GapFitter {
  readonly pairs: {
    from: number;
    to: number;
    count: number;
    total: number;
    min: number;
    max: number;
  }[] = [];
  private readonly dates: DateColumn[];

  constructor(columns: readonly ColumnTransform[], header: readonly string[]) {
    const dates = (this.dates = dateColumnsOf(columns, header));
    dates.forEach(({ coding }, to) => {
      for (let from = Math.max(0, to - MOST_EARLIER_DATES); from < to; from++) {
        if (dates[from].coding.style.timeOnly !== coding.style.timeOnly) continue;
        this.pairs.push({ from, to, count: 0, total: 0, min: Infinity, max: -Infinity });
      }
    });
  }

  add(cells: readonly string[]): void {
    const days = this.dates.map(({ read }) => read(cells));
    for (const pair of this.pairs) {
      const gap = days[pair.to] - days[pair.from];
      if (Number.isNaN(gap)) continue;
      pair.count++;
      pair.total += Math.abs(gap);
      [pair.min, pair.max] = [Math.min(pair.min, gap), Math.max(pair.max, gap)];
    }
  }

  /** The `known` gaps, which lose a bound that the rows overstep, and those that the rows add. */
  finish(features: FeatureList, known: readonly DateGap[] = []): DateGap[] {
    const gaps = [...known];
    for (const { count, total, min, max, ...pair } of this.pairs.filter(({ count }) => count > 0)) {
      const [earlier, later] = [this.dates[pair.from], this.dates[pair.to]];
      const [from, to] = [earlier.coding.feature, later.coding.feature];
      const step = Math.min(...[from, to].map((name) => features.get(name).step ?? 1));
      // Dates in two zones count their days from different instants.
      const none = ((later.coding.shift ?? 0) - (earlier.coding.shift ?? 0)) / DAY;
      const slack = Math.min(step / 2, 1e-9);
      const [isAfter, isBefore] = [min >= none - slack, max <= none + slack];
      const gap = known.find((each) => each.from === from && each.to === to);
      if (gap) {
        const feature = Object.assign(features.get(gap.feature), { step });
        if (!isAfter) delete feature.lower;
        if (!isBefore) delete feature.upper;
        continue;
      }
      const bounds = count >= ROWS_FOR_ORDER && {
        ...(isAfter && { lower: none }),
        ...(isBefore && { upper: none }),
      };
      const feature = features.add(
        later.name,
        { model: modelFor("real"), step, ...bounds, differenceOf: [to, from] },
        `since.${earlier.name}`,
      );
      gaps.push({ feature, from, to, size: total / count });
    }
    return gaps;
  }
}
