import { log } from "../../common/log.js";
import { fitRows, type Outline, problemOfRows, surveyFirstRows } from "./first-rows.js";
import { type Arrival, type Footing, Learner, type PlacedRow, type Placer } from "./learner.js";

/** Holds a stream's first rows back and fits them in full, kinds too. The others go on top. */
export class WarmStart implements Placer {
  private held: Arrival[] = [];
  private learner: Learner | undefined;

  constructor(
    private readonly outline: Outline,
    private readonly rowCount: number,
  ) {}

  get footing(): Footing | undefined {
    return this.learner?.footing;
  }

  async place(rows: readonly Arrival[]): Promise<PlacedRow[]> {
    if (this.learner) return this.learner.place(rows);
    const wanted = this.rowCount - this.held.length;
    for (const row of rows.slice(0, wanted)) this.held.push(row);
    if (rows.length < wanted) return [];
    return [...(await this.end()), ...(await this.place(rows.slice(wanted)))];
  }

  async end(): Promise<PlacedRow[]> {
    const { held, outline } = this;
    if (held.length === 0) return [];
    this.held = [];
    const { transforms, warnings } = await surveyFirstRows(held, outline);
    for (const warning of warnings) log.warn(warning);
    const { sample, assignments } = fitRows(problemOfRows(transforms, held), outline, "learned", 1);
    this.learner = new Learner({ transforms, sample }, outline);
    return held.map((row, at) => ({ ...row, groups: assignments.groupIds.map((ids) => ids[at]) }));
  }
}
