import type { FeatureRow } from "../../model/feature-table.js";
import { UNSEEN_LEVEL } from "../../model/feature.js";
import { formatDate } from "../../table/spelling/date.js";
import { daysOf, instantAt, instantsWith, partOf, readDateCell } from "../calendar.js";
import type { Constraint, Alternatives, Target } from "../codec.js";
import type { DateCoding, DatePart } from "../transforms.js";
import { type Coder, type CoderContext, type Limit, mapLimit, type Present } from "./coder.js";
import { StepGrid } from "./grid.js";

/** This date is the other plus `sign` × the gap. */
interface Link {
  gapId: number;
  otherId: number;
  sign: 1 | -1;
  grid: StepGrid;
}

export class DateCoder implements Coder {
  readonly featureIds: number[];
  readonly instantId: number;
  private readonly grid: StepGrid;
  private readonly parts: { part: DatePart; featureId: number; levels: number[] }[];
  /** The most telling first. */
  private readonly links: Link[];

  constructor(
    private readonly coding: DateCoding,
    private readonly context: CoderContext,
  ) {
    const { idOf, features, gaps } = context;
    this.instantId = idOf(coding.feature);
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
  }

  write(cell: Present, row: FeatureRow): void {
    const instant = this.instantOf(cell);
    const date = new Date(instant);
    const days = daysOf(instant, this.coding.monthly);
    row[this.instantId] = days;
    for (const { part, featureId, levels } of this.parts) {
      const code = levels.indexOf(partOf(part, date));
      row[featureId] = code < 0 ? UNSEEN_LEVEL : code;
    }
    for (const { gapId, otherId, sign } of this.links) row[gapId] = sign * (days - row[otherId]);
  }

  isObserved(row: FeatureRow): boolean {
    return !Number.isNaN(row[this.instantId]);
  }

  read(row: FeatureRow): string {
    return this.valueOf(row[this.instantId]);
  }

  format(value: Present): string {
    return String(value);
  }

  among(cells: Present[]): Alternatives {
    return this.grid.among(cells.map(this.daysOf));
  }

  within(low?: Limit, high?: Limit): Alternatives {
    return this.grid.within(mapLimit(low, this.daysOf), mapLimit(high, this.daysOf));
  }

  target(given?: FeatureRow): Target {
    const link = given && this.links.find(({ otherId }) => !Number.isNaN(given[otherId]));
    const place = link
      ? { featureId: link.gapId, offset: given[link.otherId], scale: link.sign }
      : { featureId: this.instantId, offset: 0, scale: 1 };
    const valueOf = (days: number): string => this.valueOf(days);
    return { outcomes: [], numeric: { gate: [], ...place, isDate: true, valueOf } };
  }

  /** What a conjunction that fixes related dates, and this one or its range, says of the gaps. */
  gapConstraints(known: ReadonlyMap<number, Constraint>): Constraint[] {
    const own = known.get(this.instantId);
    return this.links.flatMap(({ gapId: featureId, otherId, sign }): Constraint[] => {
      const other = known.get(otherId);
      if (!own || !other || !("value" in other) || "codes" in own) return [];
      const gapAt = (days: number): number => sign * (days - other.value);
      if ("value" in own) return sign > 0 ? [{ featureId, value: gapAt(own.value) }] : [];
      const ends = [gapAt(own.low), gapAt(own.high)];
      return [{ featureId, low: Math.min(...ends), high: Math.max(...ends) }];
    });
  }

  /**
   * Makes a drawn date agree with itself and with the dates that are `settled`, by instant id: it
   * follows the closest of them by its drawn gap, or else moves to its drawn month, day and hour.
   */
  settle(row: FeatureRow, settled: ReadonlySet<number>): void {
    const links = this.links.filter(
      ({ otherId, gapId }) => settled.has(otherId) && !Number.isNaN(row[gapId]),
    );
    const { monthly } = this.coding;
    if (links.length === 0) {
      const drawn = instantAt(this.grid.nearest(row[this.instantId]), monthly);
      row[this.instantId] = this.grid.nearest(daysOf(this.withDrawnParts(drawn, row), monthly));
      return;
    }
    let days = row[links[0].otherId] + links[0].sign * row[links[0].gapId];
    for (const { otherId, sign, grid } of links.toReversed()) {
      days = row[otherId] + sign * grid.nearest(sign * (days - row[otherId]));
    }
    row[this.instantId] = this.grid.nearest(days);
  }

  private readonly daysOf = (cell: Present): number =>
    daysOf(this.instantOf(cell), this.coding.monthly);

  private instantOf(cell: Present): number {
    return readDateCell(cell, this.coding.style, this.context.column);
  }

  private valueOf(days: number): string {
    const { monthly, style } = this.coding;
    // Student-t tails reach beyond the years that a date can spell.
    const spellable = Math.min(Math.max(this.grid.nearest(days), -1e6), 3e6);
    return formatDate(instantAt(spellable, monthly), style);
  }

  /** The instant is too smooth to know of weekends and nights; its parts do. */
  private withDrawnParts(drawn: number, row: FeatureRow): number {
    const [first, last] = this.coding.span ?? [-Infinity, Infinity];
    const count = (name: DatePart): number =>
      this.parts.find(({ part }) => part === name)?.levels.length ?? 0;
    // No nearby day has both a given weekday and a given day of the month: follow the choosier.
    const ignored = count("day") / 31 < Math.min(count("weekday") / 7, 0.2) ? "weekday" : "day";
    let instant = drawn;
    for (const { part, featureId, levels } of this.parts) {
      const value = levels.at(row[featureId]);
      if (part === ignored || value === undefined || Number.isNaN(row[featureId])) continue;
      const candidates = instantsWith(part, value, instant);
      const inside = candidates.find((candidate) => candidate >= first && candidate <= last);
      instant = inside ?? (part === "month" ? instant : (candidates.at(0) ?? instant));
    }
    return instant;
  }
}
