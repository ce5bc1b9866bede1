import { log } from "../../../common/log.js";
import { quote } from "../../../common/wording.js";
import type { FeatureRow } from "../../../model/feature-table.js";
import { type Interval, isUnbounded, UNSEEN_LEVEL } from "../../../model/feature.js";
import type { ColumnCodec } from "../../../schema/codec.js";
import { fillCell } from "../../../schema/column-codec.js";
import { CellError, UnknownLevelError } from "../../../schema/errors.js";
import { widenerOf } from "../../../schema/extend/widen.js";
import { FeatureList } from "../../../schema/feature-list.js";
import { TableCodec } from "../../../schema/table-codec.js";
import { type Coding, layersOf, type Transforms } from "../../../schema/transforms.js";
import type { Weigher } from "../../../schema/weights.js";
import type { Complaints } from "./complaints.js";
import { rangesOf, type StreamModel } from "./ranges.js";

/** Each level costs memory in every group, so an endless stream may add no more to a column. */
export const MOST_NEW_LEVELS = 1000;

interface Column {
  /** Its position in the header. */
  index: number;
  coding: Coding;
  codec: ColumnCodec;
  /** Its dpd features. */
  open: number[];
  ranges: (Interval & { featureId: number })[];
  newLevels: number;
}

/** Reads a stream's cells into features. It takes in new levels, and reports what it leaves out. */
export class CellReader {
  /** Its own copy, which gains the new levels. */
  readonly transforms: Transforms;
  readonly values: FeatureRow;
  weight: number | undefined;
  private readonly columns: Column[];
  private readonly weigh: Weigher | undefined;
  /** Columns that had no value when the model was fitted, by position. */
  private readonly unfitted: number[];
  private cells: readonly string[] = [];
  private where = (): string => "";

  /** `beforeNewLevel` is called while the features are still as they were. */
  constructor(
    model: StreamModel,
    private readonly header: readonly string[],
    private readonly complaints: Complaints,
    private readonly beforeNewLevel: () => void,
  ) {
    this.transforms = structuredClone(model.transforms);
    const allRanges = rangesOf(model);
    const { columns, features, weighting } = this.transforms;
    const table = new TableCodec(this.transforms);
    const byName = new Map(columns.map((column) => [column.name, column]));
    this.values = table.blankRow();
    this.weigh = weighting && table.weigher(header);
    this.unfitted = header.flatMap((name, index) => (byName.get(name)?.awaits ? [index] : []));
    this.columns = header.flatMap((name, index) => {
      const [codec, coding] = [table.find(name), byName.get(name)?.coding];
      if (!codec || !coding) return [];
      const open = codec.featureIds.filter((id) => isUnbounded(features[id]));
      const ranges = codec.featureIds.flatMap((featureId) => {
        const range = allRanges.get(featureId);
        return range ? [{ featureId, low: range.low, high: range.high }] : [];
      });
      return [{ index, coding, codec, open, ranges, newLevels: 0 }];
    });
  }

  /** Sets `values` and `weight`, and gives the cells without those that no dataset could hold. */
  read(cells: readonly string[], where: () => string): readonly string[] {
    this.cells = cells;
    this.where = where;
    this.values.fill(NaN);
    for (const column of this.columns) this.readCell(column, cells[column.index]);
    try {
      this.weight = this.weigh?.(this.cells);
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      this.complain(error, "The row counts once.");
      this.cells = this.cells.with(this.header.indexOf(error.column), "1");
      this.weight = this.weigh?.(this.cells);
    }
    return this.cells;
  }

  /** Reports the last row's values in columns that the model was fitted without. */
  reportUnfitted(): void {
    for (const index of this.unfitted) {
      const { missing = [], name } = this.columnNamed(this.header[index]);
      if (this.cells[index] === "" || missing.includes(this.cells[index])) continue;
      this.complain(new CellError(name, "it had no values when the model was fitted."));
    }
  }

  private readCell(column: Column, cell: string): void {
    try {
      if (!this.encode(column, cell)) this.addLevel(column, cell);
      for (const { featureId, low, high } of column.ranges) {
        const value = this.values[featureId];
        if (value < low || value > high) this.leaveOut(column, featureId, cell);
      }
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      this.complain(error);
      column.codec.encode(undefined, this.values);
      this.cells = this.cells.with(column.index, "");
    }
  }

  /** False for a level that the column lacks. */
  private encode({ codec, open }: Column, cell: string): boolean {
    try {
      fillCell(codec, cell, this.values);
    } catch (error) {
      if (error instanceof UnknownLevelError) return false;
      throw error;
    }
    for (const id of open) if (this.values[id] === UNSEEN_LEVEL) return false;
    return true;
  }

  private addLevel(column: Column, cell: string): void {
    const { transforms } = this;
    const { name } = column.codec;
    if (column.newLevels === MOST_NEW_LEVELS) {
      const problem = `${quote(cell)} is past the ${MOST_NEW_LEVELS} levels that a stream may add.`;
      return this.complain(new CellError(name, problem));
    }
    this.beforeNewLevel();
    const features = new FeatureList([], transforms.features);
    widenerOf(column.coding, { features, column: name, warn: log.warn })(cell);
    column.codec = new TableCodec({ ...transforms, columns: [this.columnNamed(name)] }).column(
      name,
    );
    column.newLevels++;
    column.codec.encode(cell, this.values);
  }

  /** The model's warps end at the bounds. Guessed ones give way only when the row is saved. */
  private leaveOut({ coding, codec }: Column, featureId: number, cell: string): void {
    const { lower = -Infinity, upper = Infinity } = this.transforms.features[featureId];
    const value = this.values[featureId];
    if (value >= lower && value <= upper)
      throw new CellError(
        codec.name,
        `${quote(cell)} is out of all proportion to its other values.`,
      );
    const side = value < lower ? "lower" : "upper";
    const problem = new CellError(codec.name, `${quote(cell)} is beyond its ${side} bound.`);
    const isDeclared = (layer: Coding): boolean =>
      layer.form === "number" && Boolean(layer.declared?.includes(side));
    if (layersOf(coding).some(isDeclared)) throw problem;
    this.complain(problem);
    this.values[featureId] = NaN;
  }

  private columnNamed(name: string): Transforms["columns"][number] {
    return this.transforms.columns.filter((column) => column.name === name)[0];
  }

  private complain({ column, message }: CellError, outcome = "The cell is left out."): void {
    this.complaints.add(column, () => `${this.where()}: ${message} ${outcome}`);
  }
}
