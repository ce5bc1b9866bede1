import { LoomError } from "../../../common/errors.js";
import { log } from "../../../common/log.js";
import { modelOf } from "../../../model/features/registry.js";
import type { Sample } from "../../../model/sample.js";
import { reviseSample } from "../../../sampler/revise.js";
import type { Transforms } from "../../../schema/transforms.js";
import { fitRows, problemOfRows, type StreamSchema, surveyFirstRows } from "./first-rows.js";
import { type IncomingRow, Learner, type PlacedRow, type Placer } from "./learner.js";
import type { StreamModel } from "./ranges.js";
import { watchSpellings } from "./spelling-watch.js";

/** Scales and priors are learned anew whenever the rows have grown by half, up to this many. */
const HELD_ROWS = 1000;
const GROWTH = 1.5;
const WORK_SHARE = 1 / 8;

function withoutRows(sample: Sample): Sample {
  const kinds = sample.kinds.map(({ clustering, components }) => ({
    clustering,
    groupSizes: new Float64Array(),
    components: components.map((component) => modelOf(component).selectGroups(component, [])),
  }));
  return { ...sample, kinds };
}

/**
 * Places every row at once, from the very first, in one flat kind. The priors come from short fits
 * of the first rows; the statistics are always those of the groups that the rows were given.
 */
export class ColdStart implements Placer {
  private held: (IncomingRow & { group: number })[] | undefined = [];
  private nextFit = 1;
  private learner: Learner | undefined;
  /** The id that each of the learner's groups goes by. A fit sorts the groups, but ids must last. */
  private labels: number[] = [];
  private labelCount = 0;

  constructor(private readonly schema: StreamSchema) {}

  get model(): StreamModel | undefined {
    return this.learner?.model;
  }

  async place(rows: readonly IncomingRow[]): Promise<PlacedRow[]> {
    const placed: PlacedRow[] = [];
    for (let held; (held = this.held) && placed.length < rows.length;) {
      const row = { ...rows[placed.length], group: 0 };
      if (held.push(row) === this.nextFit) await this.refit(held);
      const [own] = this.learn([row]);
      [row.cells, row.group] = [own.cells, own.groups[0]];
      placed.push(own);
    }
    return placed.concat(this.learn(rows.slice(placed.length)));
  }

  private learn(rows: readonly IncomingRow[]): PlacedRow[] {
    const placed = this.learner?.place(rows) ?? [];
    // Until some column has a value there is no kind, and one group holds every row.
    for (const { groups } of placed) groups[0] = this.labels[groups[0] ?? 0] ??= this.labelCount++;
    return placed;
  }

  /** The last of the held rows has a say in the priors, but is yet to be placed. */
  private async refit(held: (IncomingRow & { group: number })[]): Promise<void> {
    const isLast = held.length === HELD_ROWS;
    this.nextFit = Math.min(Math.ceil(held.length * GROWTH), HELD_ROWS);
    if (isLast) this.held = undefined;
    try {
      const { transforms, warnings } = await surveyFirstRows(held, this.schema, {
        allowEmpty: true,
      });
      if (isLast) for (const warning of warnings) log.warn(warning);
      this.learner = new Learner(
        { transforms, sample: await this.fit(transforms, held) },
        this.schema,
      );
    } catch (error) {
      if (!this.learner || !(error instanceof LoomError)) throw error;
      log.warn(`${error.message} The stream goes on with the priors that it has.`);
    }
    this.learner.isProvisional = !isLast;
    if (isLast)
      this.learner.check = watchSpellings(
        { ...this.schema.table, columns: this.schema.header },
        held,
      );
  }

  private async fit(
    transforms: Transforms,
    held: (IncomingRow & { group: number })[],
  ): Promise<Sample> {
    if (transforms.features.length === 0) return { topology: { alpha: 1, discount: 0 }, kinds: [] };
    const { schema } = this;
    const { sample: free } = await fitRows(
      problemOfRows(transforms, held),
      schema,
      "flat",
      WORK_SHARE,
    );
    const earlier = held.slice(0, -1);
    if (earlier.length === 0) return withoutRows(free);
    const problem = problemOfRows(transforms, earlier);
    const given = {
      groupIds: [Int32Array.from(earlier, ({ group }) => group)],
      latents: new Map(),
    };
    const start = { sample: free, assignments: given };
    const { sample, assignments } = reviseSample(problem, problem, start, schema.random);
    this.labels = [];
    earlier.forEach(({ group }, row) => {
      if (assignments.copies?.[row] !== 0) this.labels[assignments.groupIds[0][row]] = group;
    });
    return sample;
  }
}
