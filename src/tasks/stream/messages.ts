import { LoomError } from "../../common/errors.js";
import type { FeatureRow, StoredRow } from "../../model/feature-table.js";
import { TableCodec } from "../../schema/table-codec.js";
import { FormatError } from "../../store/format-error.js";
import { FrameSplitter } from "../../store/framing.js";
import { RowDecoder } from "../../store/row-decoder.js";
import { ValueCodec } from "../../store/values.js";
import { decodeMessage } from "../../store/wire.js";
import { gunzip } from "../../table/disk/gunzip.js";
import { findSources } from "../../table/disk/source.js";
import { peek } from "../../table/read/reader.js";
import type { RowSource } from "./input.js";
import type { Complaints } from "./learn/complaints.js";
import type { IncomingRow } from "./learn/learner.js";
import { rangesOf } from "./learn/ranges.js";
import type { Base } from "./saver.js";

/** Far beyond any row. Text that is read as a message seems longer still. */
const LONGEST_MESSAGE = 2 ** 26;
const GZIP_MAGIC = Buffer.of(0x1f, 0x8b, 0x08);

/** The messages of each chunk, as soon as it comes. */
async function* framesOf(input: string): AsyncIterable<{ source: string; frames: Uint8Array[] }> {
  for (const { name: source, chunks } of await findSources(input, true)) {
    const [head, bytes] = await peek(chunks(), (start) => Buffer.concat(start).length >= 3);
    const isGzip = GZIP_MAGIC.equals(Buffer.concat(head).subarray(0, 3));
    const splitter = new FrameSplitter(LONGEST_MESSAGE);
    for await (const chunk of isGzip ? gunzip(bytes, source) : bytes) {
      const frames = splitter.push(chunk);
      const end = frames.findIndex((frame) => typeof frame === "number");
      yield { source, frames: (end < 0 ? frames : frames.slice(0, end)) as Uint8Array[] };
      if (end >= 0) throw new LoomError(`${source} is not a stream of Row messages.`);
    }
    if (splitter.incomplete) throw new LoomError(`${source} ends in the middle of a message.`);
  }
}

/** A message with no readable id has no Assignment to answer it, so that ends the stream. */
function idOf(frame: Uint8Array, where: () => string): number {
  try {
    return decodeMessage("Row", frame).id;
  } catch (error) {
    throw error instanceof FormatError ? new LoomError(`${where()} is not a Row.`) : error;
  }
}

/** Opens rows or diffs that are encoded as the dataset's own are. Only saving needs their cells. */
export function openMessages(
  input: string,
  { dataset, index }: Base,
  needsCells: boolean,
  complaints: Complaints,
): RowSource {
  const { features, transforms } = dataset;
  const sample = dataset.samples[index];
  if (needsCells && transforms.weighting)
    throw new LoomError(
      "Row messages lack the cells of a weighted dataset. To save, stream a table.",
    );
  const values = new ValueCodec(features, dataset.tares());
  const [decoder, width] = [new RowDecoder(values), features.length];
  const columns = needsCells ? new TableCodec(transforms).columns : [];
  const ranges = Array.from(rangesOf({ transforms, sample }), ([id, range]) => ({ id, ...range }));
  let count = 0;

  function decode(frame: Uint8Array, where: () => string): StoredRow {
    try {
      const row = decoder.read(frame);
      if (row.weight !== undefined && !(row.weight >= 0 && row.weight < Infinity))
        throw new FormatError(`${row.weight} is not a weight`);
      return row;
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      const id = idOf(frame, where);
      complaints.add("", () => `${where()}: ${error.message}. The row is taken as empty.`);
      return { id, values: values.blankRow() };
    }
  }
  function incomingRowOf(frame: Uint8Array, source: string, room: FeatureRow): IncomingRow {
    const number = ++count;
    const where = (): string => `${source}, message ${number}`;
    const encoded = decode(frame, where);
    if (!Number.isSafeInteger(encoded.id))
      throw new LoomError(`${where()}: a row's id must be below 2^53. Number the rows from 0.`);
    room.set(encoded.values);
    encoded.values = room;
    for (const { id, low, high } of ranges) {
      const value = encoded.values[id];
      if (!(value < low || value > high)) continue;
      const { name } = features[id];
      complaints.add(
        name,
        () =>
          `${where()}: ${value} is out of range for ${JSON.stringify(name)}. The cell is left out.`,
      );
      encoded.values[id] = NaN;
    }
    const cells = columns.map((column) => column.format(column.decode(encoded.values)));
    return { rowId: encoded.id, cells, where, encoded };
  }
  async function* batches(): AsyncIterable<IncomingRow[]> {
    for await (const { source, frames } of framesOf(input)) {
      const rows: IncomingRow[] = [];
      // One array for the batch costs far less than one for each row.
      const all = new Float64Array(frames.length * width);
      try {
        frames.forEach((frame, row) =>
          rows.push(incomingRowOf(frame, source, all.subarray(row * width, (row + 1) * width))),
        );
      } finally {
        // The rows before a failure are still placed.
        yield rows;
      }
    }
  }
  return { name: input, columns: columns.map(({ name }) => name), hints: {}, batches: batches() };
}
