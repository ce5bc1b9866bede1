/** The app's worker. It holds one table or model, and does all the work on it. */
import { LoomError } from "../common/errors.js";
import { listenToLog } from "../common/host.web.js";
import { MEDIA_TYPES } from "../common/media-types.js";
import type { Progress } from "../common/progress.js";
import { answerView } from "../explorer/answers/index.js";
import type { Answered, DataRequest, FileRequest } from "../explorer/backend.js";
import { forPage } from "../explorer/page/advice.js";
import { figureOf } from "../plot/figures/index.js";
import { reportOf } from "../plot/report/report.js";
import type { Input } from "../preql/resolve.js";
import { type AskedFit, Session } from "../preql/session.js";
import { isModelFile, loadFit } from "../runner/model-file/read.js";
import { writeModelFile } from "../runner/model-file/write.js";
import type { ColumnTransform } from "../schema/transforms.js";
import type { ColumnType } from "../schema/types.js";
import type { ReadOptions } from "../table/read-options.js";
import { encodeCsv } from "../table/write/csv.js";
import { encodeParquet } from "../table/write/parquet.js";
import { typedInMemory } from "../table/write/typed.js";
import { askFiles } from "../tasks/ask-files.js";
import { fitTable } from "../tasks/fit-table.js";
import type { RunOptions } from "../tasks/infer/options.js";
import { openSource, type RowsOptions, surveySource } from "../tasks/ingest/load-rows.js";
import type { AppAssets } from "./assets.js";

const EXAMPLES = 4;
/** Enough to hold any signature. */
const FIRST_BYTES = 64;

/** A file, and what the user has said of it. */
export interface TableChoices {
  file: File;
  reading: ReadOptions;
  /** The others are guessed. */
  types: [column: string, type: ColumnType][];
}

export interface TableReview {
  rowCount: number;
  columns: (Pick<ColumnTransform, "name" | "type" | "remarks"> & {
    examples: string[];
    empty: number;
  })[];
}

export interface OpenedModel {
  rows: number | null;
  columns: number;
  /** By sample: its number, and the groups in each of its kinds. */
  samples: { sample: number; groups: number[] }[];
}

let session: Session;
let warnings: string[] = [];
const onWarning = (message: string): void => void warnings.push(message);
const onProgress = (progress: Progress): void => post({ progress });

function optionsOf({ file, reading, types }: TableChoices): RowsOptions {
  const columns = types.map(([name, type]) => ({ name, type }));
  return { ...reading, rows: file, schema: { columns, others: "guess" }, onProgress };
}

function open(fit: AskedFit, name: string): OpenedModel {
  session = new Session({ ...fit, name });
  return {
    rows: session.has("rows") ? session.dataset.rowCount : null,
    columns: session.codec.columns.length,
    samples: fit.samples.map(({ kinds }, at) => ({
      sample: fit.sampleNumbers[at],
      groups: kinds.map(({ groupSizes }) => groupSizes.length),
    })),
  };
}

const TASKS = {
  isModel: async (file: Blob) =>
    isModelFile(new Uint8Array(await file.slice(0, FIRST_BYTES).arrayBuffer())),

  load: async (file: Blob, name: string) => open(await loadFit(file), name),

  async review(choices: TableChoices): Promise<TableReview> {
    const source = await openSource(optionsOf(choices));
    const { transforms, rowCount, table } = await surveySource(source, { onProgress });
    const columns = transforms.columns.map(({ name, type, remarks }) => ({
      name,
      type,
      remarks,
      examples: [] as string[],
      empty: 0,
    }));
    const gaps = transforms.columns.map(({ missing = [] }) => new Set(["", ...missing]));
    for await (const { rows } of table.batches())
      columns.forEach((column, at) => {
        const { examples } = column;
        for (const { [at]: cell } of rows) {
          if (gaps[at].has(cell)) column.empty++;
          else if (examples.length < EXAMPLES && !examples.includes(cell)) examples.push(cell);
        }
      });
    return { rowCount, columns };
  },

  fit: async (choices: TableChoices, effort: RunOptions, name: string) =>
    open(await fitTable(choices.file, { ...optionsOf(choices), ...effort }), name),

  data(request: DataRequest): unknown {
    const input = request.options as Input;
    if (request.task === "figure")
      return figureOf(session, request.name, input, { onWarning }).figure;
    const answer = answerView(session, request.name, input);
    answer.warnings.forEach(onWarning);
    return answer.result;
  },

  async file(request: FileRequest, report: AppAssets["report"]): Promise<Blob> {
    if (request.task === "report") {
      const page = reportOf(session, report, (advice) => forPage(advice, false));
      return new Blob([page], { type: MEDIA_TYPES.html });
    }
    if (request.task === "model") return new Blob([writeModelFile(session, request.options)]);
    const { name, options, format, rows } = request;
    const input = { ...options, ...(rows && { rows }) };
    const reply = await askFiles(session, name, input, { spelled: format === "csv", onWarning });
    const pieces = [];
    for await (const piece of format === "csv"
      ? encodeCsv(reply)
      : encodeParquet(typedInMemory(reply)))
      pieces.push(piece as BlobPart);
    return new Blob(pieces, { type: MEDIA_TYPES[format] });
  },
};

export type EngineTasks = typeof TASKS;

export interface EngineRequest {
  task: keyof EngineTasks;
  args: unknown[];
}

/** Each request ends with an answer or a failure, in the order of asking. */
export type EngineMessage = { progress: Progress } | Answered<unknown> | { failure: string };

const post = (message: EngineMessage): void => self.postMessage(message);

async function work({ task, args }: EngineRequest): Promise<void> {
  warnings = [];
  try {
    const result = await (TASKS[task] as (...args: unknown[]) => unknown)(...args);
    post({ result, warnings });
  } catch (error) {
    if (error instanceof LoomError) return post({ failure: error.message });
    console.error(error);
    post({
      failure:
        error instanceof RangeError
          ? "The browser has run out of memory. Try fewer rows or columns."
          : `This is a bug in loom: ${String(error)}`,
    });
  }
}

listenToLog((level, message) => level === "warn" && onWarning(message));
let queue = Promise.resolve();
self.onmessage = ({ data }: MessageEvent<EngineRequest>) => (queue = queue.then(() => work(data)));
