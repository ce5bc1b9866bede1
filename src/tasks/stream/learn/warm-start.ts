import { log } from "../../../common/log.js";
import { fitRows, problemOfRows, type StreamSchema, surveyFirstRows } from "./first-rows.js";
import { type IncomingRow, Learner, type PlacedRow, type Placer } from "./learner.js";
import type { StreamModel } from "./ranges.js";
import { watchSpellings } from "./spelling-watch.js";

/** Holds a stream's first rows back and fits them in full, kinds too. The others go on top. */
export class WarmStart implements Placer {
  private held: IncomingRow[] = [];
  private learner: Learner | undefined;

  constructor(
    private readonly schema: StreamSchema,
    private readonly rowCount: number,
  ) {}

  get model(): StreamModel | undefined {
    return this.learner?.model;
  }

  async place(rows: readonly IncomingRow[]): Promise<PlacedRow[]> {
    if (this.learner) return this.learner.place(rows);
    const wanted = this.rowCount - this.held.length;
    for (const row of rows.slice(0, wanted)) this.held.push(row);
    if (rows.length < wanted) return [];
    return [...(await this.end()), ...(await this.place(rows.slice(wanted)))];
  }

  async end(): Promise<PlacedRow[]> {
    const { held, schema } = this;
    if (held.length === 0) return [];
    this.held = [];
    const { transforms, warnings } = await surveyFirstRows(held, schema);
    for (const warning of warnings) log.warn(warning);
    const { sample, assignments } = await fitRows(
      problemOfRows(transforms, held),
      schema,
      "learned",
      1,
    );
    this.learner = new Learner({ transforms, sample }, schema);
    this.learner.check = watchSpellings({ ...schema.table, columns: schema.header }, held);
    return held.map((row, at) => ({ ...row, groups: assignments.groupIds.map((ids) => ids[at]) }));
  }
}
