import type { FeatureRow } from "../model/feature-table.js";
import { type Feature, isReal, UNSEEN_LEVEL } from "../model/feature.js";
import { spellCell } from "../table/read/cell.js";
import type {
  Alternatives,
  CellCondition,
  CellInput,
  ColumnCodec,
  Range,
  Target,
  Value,
} from "./codec.js";
import { booleanCoder } from "./coders/boolean.js";
import type { Coder, CoderContext, Limit, Present } from "./coders/coder.js";
import { DateCoder } from "./coders/date.js";
import { codedCoder, mixedCoder, optionalCoder, sparseCoder } from "./coders/gated.js";
import { levelsCoder } from "./coders/levels.js";
import { numberCoder } from "./coders/number.js";
import { wordsCoder } from "./coders/words.js";
import { CellError } from "./errors.js";
import { missingCellTest } from "./missing.js";
import { detached } from "./survey/tally.js";
import { type Coding, type ColumnTransform, layersOf, type NumberCoding } from "./transforms.js";

/** The codes of this many spellings of a column's levels are remembered. */
const MOST_SPELLINGS = 1000;
/** Where all columns encode a lone cell. */
let spareRow = new Float64Array(0);

/** `encode` by the quickest way, for a row in which the column is still unobserved. */
export function fillCell(column: ColumnCodec, cell: CellInput, row: FeatureRow): void {
  if (column.featureOf) row[column.featureIds[0]] = column.featureOf(cell);
  else column.encode(cell, row);
}

/** Adds the handling of missing cells and of JavaScript values to a column's coder. */
export class CodedColumn implements ColumnCodec {
  readonly name: string;
  readonly type: string;
  readonly featureIds: readonly number[];
  readonly modelsAbsence: boolean;
  readonly isRescaled: boolean;
  readonly featureOf: ColumnCodec["featureOf"];
  readonly decodeEach: Coder["readEach"];
  /** The innermost coder of a date column. */
  date: DateCoder | undefined;
  private readonly coder: Coder;
  private readonly hasMissingCodes: boolean;
  private readonly isMissingText: (cell: string) => boolean;

  constructor(
    { name, type, missing }: ColumnTransform,
    private readonly coding: Coding,
    context: CoderContext,
  ) {
    this.name = name;
    this.type = type;
    this.coder = this.coderOf(coding, context);
    this.featureIds = this.coder.featureIds;
    this.decodeEach = this.coder.readEach;
    this.modelsAbsence =
      coding.form === "optional" || (coding.form === "words" && coding.split !== "text");
    this.hasMissingCodes = missing?.some((spelling) => /\d|Infinity/.test(spelling)) ?? false;
    this.isMissingText = missingCellTest(coding, missing);
    this.isRescaled = layersOf(coding).some(
      (layer) => "spreads" in layer || (layer.form === "number" && (layer.scale ?? 1) !== 1),
    );
    this.featureOf = this.decodeEach && this.featureReader(context.features[this.featureIds[0]]);
  }

  isMissing(cell: CellInput): boolean {
    return this.present(cell) === undefined;
  }

  encode(cell: CellInput, row: FeatureRow): void {
    this.clear(row);
    const present = this.present(cell);
    try {
      if (present !== undefined) this.coder.write(present, row);
      else if (cell === undefined || !this.modelsAbsence) return;
      else if (this.coding.form === "optional") row[this.featureIds[0]] = 0;
      else this.coder.write("", row);
    } catch (error) {
      this.clear(row);
      throw error;
    }
  }

  isPeriod(cell: CellInput): boolean {
    const { date } = this;
    if (!date || typeof cell !== "string") return false;
    const isDate = this.valueEvent(cell)[0].some(({ featureId }) => featureId === date.instantId);
    return isDate && date.isPeriod(cell.trim());
  }

  isObserved(row: FeatureRow): boolean {
    return this.coder.isObserved(row);
  }

  decode(row: FeatureRow): Value {
    return this.coder.isObserved(row) ? this.coder.read(row) : null;
  }

  format(value: Value): string {
    return value === null ? "" : this.coder.format(value);
  }

  logJacobian(row: FeatureRow): number {
    return this.coder.logJacobian?.(row) ?? 0;
  }

  event(condition: CellCondition): Alternatives {
    if ("range" in condition) return this.rangeEvent(condition.range);
    if ("oneOf" in condition) {
      const cells = condition.oneOf.flatMap((cell) => this.present(cell) ?? []);
      if (cells.length === condition.oneOf.length) return this.coder.among(cells);
      if (this.coding.form === "words" && this.modelsAbsence)
        return this.coder.among([...cells, ""]);
      return [...this.valueEvent(null), ...this.coder.among(cells)];
    }
    return this.valueEvent("value" in condition ? (condition.value ?? null) : null);
  }

  target(given?: FeatureRow): Target {
    return this.coder.target(given);
  }

  private coderOf(coding: Coding, context: CoderContext): Coder {
    switch (coding.form) {
      case "boolean":
        return booleanCoder(coding, context);
      case "levels":
        return levelsCoder(coding, context);
      case "number":
        return numberCoder(coding, context);
      case "words":
        return wordsCoder(coding, context);
      case "date":
        return (this.date = new DateCoder(coding, context));
      case "optional":
        return optionalCoder(coding, this.coderOf(coding.inner, context), context);
      case "mixed":
        return mixedCoder(coding, this.coderOf(coding.inner, context), context);
      case "coded":
        return codedCoder(coding, this.coderOf(coding.inner, context), context);
      case "sparse":
        return sparseCoder(
          coding,
          numberCoder(coding.inner as NumberCoding, context, true),
          context,
        );
    }
  }

  private featureReader({ model }: Feature): (cell: CellInput) => number {
    const [featureId] = this.featureIds;
    if (spareRow.length <= featureId) spareRow = new Float64Array(2 * featureId + 1);
    const row = spareRow;
    const encoded = (cell: CellInput): number => {
      this.encode(cell, row);
      return row[featureId];
    };
    if (this.coding.form === "number") {
      if (!isReal({ model }) || this.hasMissingCodes || this.isRescaled) return encoded;
      return (cell) => (typeof cell === "number" && Number.isFinite(cell) ? cell : encoded(cell));
    }
    const codes = new Map<CellInput, number>();
    return (cell) => {
      let code = codes.get(cell);
      if (code !== undefined) return code;
      code = encoded(cell);
      const isKept =
        code !== UNSEEN_LEVEL && typeof cell !== "object" && codes.size < MOST_SPELLINGS;
      if (isKept) codes.set(typeof cell === "string" ? detached(cell) : cell, code);
      return code;
    };
  }

  private clear(row: FeatureRow): void {
    for (const featureId of this.featureIds) row[featureId] = NaN;
  }

  private present(cell: CellInput): Present | undefined {
    if (typeof cell === "number" && !this.hasMissingCodes)
      return Number.isNaN(cell) ? undefined : cell;
    const text = typeof cell === "string" ? cell.trim() : spellCell(cell);
    if (this.isMissingText(text)) return undefined;
    // A JavaScript number is never read by the column's decimal mark, nor as a percentage.
    return typeof cell === "number" ? cell : this.exactly(cell, text);
  }

  /** A Date is an instant: neither a whole day, nor a time in the column's zone. */
  private exactly(cell: CellInput, text: string): string {
    return this.date && cell instanceof Date && text !== "" ? cell.toISOString() : text;
  }

  private valueEvent(cell: CellInput): Alternatives {
    if (this.isMissing(cell) && !this.modelsAbsence) {
      const remedy = `Declare it optional_${this.type} to ask about its missing cells.`;
      throw new CellError(this.name, `its absence is not modelled. ${remedy}`);
    }
    const width = this.featureIds.reduce((a, b) => Math.max(a, b)) + 1;
    const row = new Float64Array(width).fill(NaN);
    this.encode(cell, row);
    const cells = this.featureIds.map((featureId) => ({ featureId, value: row[featureId] }));
    return [cells.filter(({ value }) => !Number.isNaN(value))];
  }

  private rangeEvent({ gt, gte, lt, lte }: Range): Alternatives {
    const limit = (beyond: CellInput, from: CellInput, open: number): Limit | undefined => {
      if (beyond !== undefined && from !== undefined) {
        throw new CellError(this.name, "a range takes one lower limit and one upper limit.");
      }
      const cell = beyond === undefined ? from : beyond;
      if (cell === undefined || cell === open) return undefined;
      // A limit may be a number that stands for "missing" in a cell.
      const at = typeof cell === "number" ? cell : this.exactly(cell, spellCell(cell));
      if (at === "") throw new CellError(this.name, "the limit of a range cannot be empty.");
      return { at, included: beyond === undefined };
    };
    return this.coder.within(limit(gt, gte, -Infinity), limit(lt, lte, Infinity));
  }
}
