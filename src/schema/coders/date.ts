import { DAY, HOUR } from "../../common/time.js";
import type { FeatureRow } from "../../model/feature-table.js";
import { type Interval, UNSEEN_LEVEL } from "../../model/feature.js";
import { Calendar, type Moment } from "../calendar.js";
import type { Alternatives, Constraint, Target } from "../codec.js";
import type { DateCoding, DatePart } from "../transforms.js";
import type { Coder, CoderContext, Limit, Present } from "./coder.js";
import { StepGrid } from "./grid.js";

/** This date is the other plus `sign` × the gap. */
interface Link {
  gapId: number;
  otherId: number;
  sign: 1 | -1;
  grid: StepGrid;
}

/** In days: a range that is shorter leaves out some of the part's values. */
const CYCLES: Partial<Record<DatePart, number>> = { hour: 1, weekday: 7, month: 365 };

export class DateCoder implements Coder {
  readonly featureIds: number[];
  readonly instantId: number;
  readonly calendar: Calendar;
  readonly grid: StepGrid;
  readonly parts: { part: DatePart; featureId: number; levels: number[] }[];
  /** The most telling first. */
  readonly links: Link[];
  /** The days of the earliest and the latest date in the fitted rows. */
  readonly span: [number, number];

  constructor(
    private readonly coding: DateCoding,
    private readonly context: CoderContext,
  ) {
    const { idOf, features, gaps } = context;
    this.instantId = idOf(coding.feature);
    this.calendar = new Calendar(coding);
    this.grid = new StepGrid(this.instantId, features[this.instantId]);
    this.parts = coding.parts.map((part) => ({ ...part, featureId: idOf(part.feature) }));
    this.links = gaps
      .filter(({ from, to }) => from === coding.feature || to === coding.feature)
      .sort((a, b) => a.size - b.size)
      .map(({ feature, from, to }) => ({
        gapId: idOf(feature),
        otherId: idOf(to === coding.feature ? from : to),
        sign: to === coding.feature ? 1 : -1,
        grid: new StepGrid(idOf(feature), features[idOf(feature)]),
      }));
    const partIds = this.parts.map(({ featureId }) => featureId);
    this.featureIds = [this.instantId, ...partIds, ...this.links.map(({ gapId }) => gapId)];
    const [first = -Infinity, last = Infinity] =
      coding.span?.map((time) => this.calendar.daysOf(time)) ?? [];
    this.span = [first, last];
  }

  write(cell: Present, row: FeatureRow): void {
    const moment = this.calendar.read(cell, this.context.column);
    const days = this.calendar.daysOf(moment.time);
    row[this.instantId] = days;
    const parts = this.calendar.partsAt(moment);
    for (const { part, featureId, levels } of this.parts) {
      const code = levels.indexOf(parts[part]);
      row[featureId] = code < 0 ? UNSEEN_LEVEL : code;
    }
    for (const { gapId, otherId, sign } of this.links) row[gapId] = sign * (days - row[otherId]);
  }

  isObserved(row: FeatureRow): boolean {
    return !Number.isNaN(row[this.instantId]);
  }

  read(row: FeatureRow): string {
    return this.calendar.spell(this.momentAt(row[this.instantId], row));
  }

  format(value: Present): string {
    return String(value);
  }

  /** Whether the cell names a day or a month that holds several of the column's values. */
  isPeriod(cell: Present): boolean {
    const { start, end = start } = this.periodOf(cell);
    return end - start > 1.5 * this.grid.step;
  }

  among(cells: Present[]): Alternatives {
    const periods = new Map(
      cells.filter((cell) => this.isPeriod(cell)).map((cell) => [this.periodOf(cell).start, cell]),
    );
    const instants = cells.filter((cell) => !this.isPeriod(cell));
    return [
      ...this.grid.among(instants.map((cell) => this.periodOf(cell).start)),
      ...[...periods.values()].flatMap((at) =>
        this.within({ at, included: true }, { at, included: true }),
      ),
    ];
  }

  within(low?: Limit, high?: Limit): Alternatives {
    const { style, dayStart } = this.coding;
    // Where all hours occur, a range with one limit ends at midnight, wherever the circle is cut.
    if (dayStart && this.span[1] - this.span[0] > 20 / 24) {
      low ??= { at: "00:00", included: true };
      high ??= { at: "00:00", included: false };
    }
    const [from, to] = [
      low && this.edgeOf(low, !low.included),
      high && this.edgeOf(high, high.included),
    ];
    const event = this.grid.within(from, to);
    const wraps = style.timeOnly && from && to && from.at >= to.at && event.length === 0;
    return wraps ? [...this.grid.within(from), ...this.grid.within(undefined, to)] : event;
  }

  target(given?: FeatureRow): Target {
    const link = given && this.links.find(({ otherId }) => !Number.isNaN(given[otherId]));
    const range = this.coding.style.timeOnly ? { unit: "time of day" } : { span: this.span };
    const place = link
      ? { featureId: link.gapId, offset: given[link.otherId], scale: link.sign }
      : { featureId: this.instantId, offset: 0, scale: 1, ...range };
    const valueOf = (days: number): string => this.calendar.spell(this.momentAt(days));
    return { outcomes: [], numeric: { gate: [], ...place, isDate: true, valueOf } };
  }

  /** What a conjunction that limits this date says of its gaps to related dates, and of its parts. */
  impliedBy(known: ReadonlyMap<number, Constraint>): Constraint[] {
    const own = intervalOf(known.get(this.instantId));
    if (!own) return [];
    const gaps = this.links.flatMap(({ gapId: featureId, otherId, sign }): Constraint[] => {
      const other = intervalOf(known.get(otherId));
      if (!other || sign < 0) return [];
      const [low, high] = [own.low - other.high, own.high - other.low];
      return [low === high ? { featureId, value: low } : { featureId, low, high }];
    });
    return own.low === own.high ? gaps : [...gaps, ...this.partsWithin(own)];
  }

  /** The recordable date nearest to a number of days. A row may say what its offset is. */
  momentAt(days: number, row?: FeatureRow): Moment {
    const { calendar, grid } = this;
    const wrapped =
      this.coding.dayStart === undefined ? days : calendar.wrap(grid.round(days) * DAY) / DAY;
    // Student-t tails reach beyond the years that a date can spell.
    const time = calendar.timeAt(Math.min(Math.max(grid.nearest(wrapped), -1e6), 3e6));
    const zones = this.parts.find(({ part }) => part === "offset");
    return {
      time,
      offset: (row && zones?.levels[row[zones.featureId]]) ?? calendar.offsetAt(time),
    };
  }

  /** The instant is too smooth to know that a range is a night, a Sunday or a summer. */
  private partsWithin({ low, high }: Interval): Constraint[] {
    return this.parts.flatMap(({ part, featureId, levels }) => {
      const cycle = CYCLES[part] ?? 0;
      // Within one cycle, the instant and the part would say the same thing twice.
      if (high - low >= cycle || this.span[1] - this.span[0] < 1.5 * cycle) return [];
      const [first, last] = [low + this.grid.step / 2, high - this.grid.step / 2];
      const stride = part === "hour" ? HOUR / DAY : 1;
      const met = new Set<number>();
      for (let days = first; days < last + stride; days += stride)
        met.add(this.calendar.partsAt(this.momentAt(Math.min(days, last)))[part]);
      const codes = levels.flatMap((level, code) => (met.has(level) ? [code] : []));
      return codes.length > 0 && !this.coding.hasManyZones ? [{ featureId, codes }] : [];
    });
  }

  /** In days: where a cell begins, and where it ends if it has no time of day. */
  private periodOf(cell: Present): { start: number; end?: number } {
    const { calendar } = this;
    const end = calendar.endOf(String(cell));
    const start = calendar.daysOf(calendar.read(cell, this.context.column).time);
    return { start, end: end === undefined ? end : calendar.daysOf(end) };
  }

  /** A date without a time is that whole day, so `<=` and `>` refer to its end. */
  private edgeOf({ at, included }: Limit, isAtEnd: boolean): Limit<number> {
    const { start, end } = this.periodOf(at);
    return isAtEnd && end !== undefined
      ? { at: end, included: !included }
      : { at: start, included };
  }
}

function intervalOf(constraint?: Constraint): Interval | undefined {
  if (!constraint || "codes" in constraint) return undefined;
  return "value" in constraint ? { low: constraint.value, high: constraint.value } : constraint;
}
