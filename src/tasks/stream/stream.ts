import { realpathSync } from "node:fs";
import { LoomError } from "../../common/errors.js";
import { Random } from "../../model/random.js";
import { featureIdsOf } from "../../model/sample.js";
import { loadCodebook } from "../../runner/read-codebook.js";
import { openDataset } from "../../runner/stored/open.js";
import { TableCodec } from "../../schema/table-codec.js";
import { commandName, datasetFolder } from "../../store/paths.js";
import { DatasetView } from "../../store/view.js";
import { type DatasetWriter, withWriter } from "../../store/writer.js";
import { openCells, type RowSource, unlessAborted } from "./input.js";
import { ColdStart } from "./learn/cold-start.js";
import { Complaints } from "./learn/complaints.js";
import { Learner, type PlacedRow, type Placer } from "./learn/learner.js";
import type { StreamModel } from "./learn/ranges.js";
import { WarmStart } from "./learn/warm-start.js";
import { openMessages } from "./messages.js";
import {
  checkOptions,
  type StreamInput,
  type StreamOptions,
  type StreamResult,
} from "./options.js";
import type { Base, StreamSaver } from "./saver.js";

/** Takes rows as soon as they have their groups. The stream waits until it has. */
export type PlacedRowSink = (rows: PlacedRow[], idOf: (row: PlacedRow) => string) => Promise<void>;

function openBase({ dataset: name, sample, consensus, store }: StreamOptions): Base | undefined {
  if (name === undefined) return undefined;
  const dataset = openDataset(name, { store });
  const { sampleNumbers } = dataset;
  const [number] = consensus ? openDataset(name, { store, consensus }).sampleNumbers : [sample];
  const index = number === undefined ? 0 : sampleNumbers.indexOf(number);
  if (index < 0)
    throw new LoomError(`${name} has no sample ${number}. It has ${sampleNumbers.join(", ")}.`);
  if (dataset.rowCount === 0)
    throw new LoomError(`${name} has no rows to learn on top of. Stream with --schema.`);
  return { dataset, index };
}

async function start(
  input: StreamInput,
  base: Base | undefined,
  options: StreamOptions,
  complaints: Complaints,
): Promise<{ source: RowSource; placer: Placer }> {
  const { inputFormat, warmUp, seed = 0 } = options;
  const [dataset, codebook] = [base?.dataset, await loadCodebook(options.schema)];
  let source: RowSource;
  if (inputFormat === "pbs" || (typeof input === "string" && /\.pbs(\.gz)?$/.test(input))) {
    if (!base || typeof input !== "string")
      throw new LoomError(
        "Row messages come from a file or a pipe, and need the dataset that encoded them.",
      );
    source = openMessages(input, base, options.save !== undefined, complaints);
  } else {
    source = await openCells(input, { dataset, codebook }, { ...options, inputFormat }, complaints);
  }
  const context = { header: source.columns, random: new Random(seed), complaints };
  if (base) {
    const { transforms, samples } = base.dataset;
    return { source, placer: new Learner({ transforms, sample: samples[base.index] }, context) };
  }
  const schema = { ...context, codebook, table: { name: source.name, hints: source.hints } };
  return { source, placer: warmUp ? new WarmStart(schema, warmUp) : new ColdStart(schema) };
}

/** Each kind's columns. A lone kind also has those that are still to get their first value. */
function kindsOf({ transforms, sample }: StreamModel): string[][] {
  if (sample.kinds.length <= 1)
    return [
      transforms.columns.flatMap(({ name, coding, awaits }) => (coding || awaits ? [name] : [])),
    ];
  const { columns } = new TableCodec(transforms);
  return sample.kinds.map(({ components }) => {
    const own = new Set(components.flatMap(featureIdsOf));
    return columns.flatMap(({ name, featureIds }) =>
      featureIds.some((id) => own.has(id)) ? [name] : [],
    );
  });
}

function refuseToReplace(folder: string, base: Base | undefined): void {
  const own = base?.dataset.folder;
  if (!new DatasetView(folder).holdsDataset()) return;
  if (own !== undefined && realpathSync(own) === realpathSync(folder)) return;
  throw new LoomError(
    `There is already a dataset ${commandName(folder)}. Stream on top of it, or save under another name.`,
  );
}

async function pump(
  input: StreamInput,
  options: StreamOptions,
  sink: PlacedRowSink,
  writer?: DatasetWriter,
): Promise<StreamResult> {
  const { signal, onKinds, seed = 0 } = options;
  const base = openBase(options);
  if (writer) refuseToReplace(writer.folder, base);
  const complaints = new Complaints();
  const started = await unlessAborted(() => start(input, base, options, complaints), signal);
  if (!started) return { rowCount: 0, leftOut: 0 };
  const { source, placer } = started;
  const saver: StreamSaver | undefined =
    writer && new (await import("./saver.js")).StreamSaver(writer, source.columns);
  let idIndex: number | undefined;
  let rowCount = 0;

  async function handOn(rows: PlacedRow[]): Promise<void> {
    const { model } = placer;
    if (!model) return;
    if (idIndex === undefined) onKinds?.(kindsOf(model));
    const index = (idIndex ??= source.columns.indexOf(model.transforms.idColumn ?? ""));
    saver?.add(rows);
    rowCount += rows.length;
    await sink(rows, ({ cells, rowId }) => cells[index] ?? String(rowId));
  }
  const batches = source.batches[Symbol.asyncIterator]();
  try {
    await handOn([]);
    for (let next; (next = await unlessAborted(() => batches.next(), signal)) && !next.done;)
      await handOn(await placer.place(next.value));
    await handOn((await placer.end?.()) ?? []);
  } finally {
    // Not awaited, as the input may never say another word.
    batches.return?.().catch(() => undefined);
    // A stream cannot be run again, so what it learned is saved however it ends.
    if (placer.model && rowCount > 0) await saver?.save(placer.model, base, seed);
    else saver?.discard();
  }
  return { rowCount, leftOut: complaints.total };
}

/** As `stream`, for a caller that takes the rows in batches. */
export async function streamTo(
  input: StreamInput,
  options: StreamOptions,
  sink: PlacedRowSink,
): Promise<StreamResult> {
  checkOptions(options);
  if (options.save === undefined) return pump(input, options, sink);
  const folder = datasetFolder(options.save, options.store);
  return withWriter(folder, { command: "stream" }, (writer) => pump(input, options, sink, writer));
}

/**
 * Learns from each row once, as it arrives, in constant memory:
 * `await stream(records, { dataset: "penguins", onRow: ({ id, groups }) => … })`.
 */
export function stream(rows: StreamInput, options: StreamOptions): Promise<StreamResult> {
  return streamTo(rows, options ?? {}, async (placed, idOf) => {
    for (const row of placed) await options.onRow?.({ id: idOf(row), groups: row.groups });
  });
}
