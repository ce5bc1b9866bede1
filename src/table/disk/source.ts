import { createReadStream, existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { unescape } from "node:querystring";
import { LoomError } from "../../common/errors.js";
import { didYouMean } from "../../common/nearest.js";
import { explainFileError } from "../../common/node/file-error.js";
import { hasOwnName } from "../../store/ownership/dataset-files.js";
import { DatasetView } from "../../store/view.js";
import { CHUNK_BYTES, type Source } from "../read/bytes.js";
import { openTemporaryFile } from "./temporary-file.js";

const TABLE_FILE =
  /^[^._].*\.(?:csv|tsv|tab|psv|json|jsonl|ndjson|parquet|pq|arrows?|feather|ipc|xls[xm])(?:\.gz)?$/i;
/** Spark and Hive may give their parts no extension, and leave markers and checksums beside them. */
const BARE_PART = /^(?:part-[\w-]+|\d{6}_\d+)$/;
const MARKER = /^_(?:SUCCESS|(?:common_)?metadata|(?:committed|started)_\w+)$|\.crc$/;
const PARTITION = /^([^=._][^=]*)=(.*)$/;
const LARGEST_SCHEMA = 2 ** 20;
const SPOOL_IN_MEMORY = 2 ** 24;

const isFolder = (path: string): boolean =>
  statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false;

function fileSource(path: string): Source {
  return { name: path, path, chunks: () => createReadStream(path) };
}

async function* readBack(file: FileHandle): AsyncIterable<Buffer> {
  for (let position = 0; ; position += CHUNK_BYTES) {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    const { bytesRead } = await file.read(buffer, 0, CHUNK_BYTES, position);
    if (bytesRead === 0) return;
    yield buffer.subarray(0, bytesRead);
  }
}

/** Keeps what a pipe gives, so that it can be read again: its start in memory, the rest on disk. */
async function spool(pipe: Source): Promise<Source> {
  const start: Uint8Array[] = [];
  let size = 0;
  let rest: FileHandle | undefined;
  for await (const chunk of pipe.chunks()) {
    size += chunk.length;
    if (size <= SPOOL_IN_MEMORY) {
      start.push(chunk);
      continue;
    }
    await (rest ??= await openTemporaryFile()).appendFile(chunk);
  }
  return {
    name: pipe.name,
    async *chunks() {
      yield* start;
      if (rest) yield* readBack(rest);
    },
  };
}

/** A pipe gives its bytes once, but one command may open it as a table several times. */
const spooled = new Map<string, Promise<Source>>();

function pipeSource(input: string, onePass: boolean): Source | Promise<Source> {
  if (input === "-" && process.stdin.isTTY && !onePass) {
    throw new LoomError('"-" reads rows from standard input, but nothing is piped into it.');
  }
  const pipe: Source =
    input === "-"
      ? { name: "standard input", chunks: () => process.stdin }
      : { name: input, chunks: () => createReadStream(input) };
  const kept = spooled.get(input) ?? (onePass ? undefined : spool(pipe));
  if (kept) spooled.set(input, kept);
  return kept ?? pipe;
}

/** `part-2` comes before `part-10`, in every locale. */
function inNaturalOrder(paths: string[]): string[] {
  const key = (path: string): string => path.replace(/\d+/g, (digits) => digits.padStart(20, "0"));
  return paths.sort().sort((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)));
}

/** A folder of tables may be a dataset's folder too. What loom wrote there is not among the rows. */
function withoutOwnFiles(paths: string[]): string[] {
  const isOwn = (path: string): boolean => {
    const mayBeSchema = path.endsWith(".csv") && statSync(path).size < LARGEST_SCHEMA;
    if (
      mayBeSchema &&
      /^\W*Feature Name\W+Type\W*$/m.test(readFileSync(path, "utf8").split("\n", 1)[0])
    )
      return true;
    const parts = /^(.*)\/((?:ingest|samples|consensus|query)\/.*)$/.exec(
      resolve(path).replaceAll(sep, "/"),
    );
    return parts !== null && hasOwnName(parts[2]) && new DatasetView(parts[1]).holdsDataset();
  };
  return paths.filter((path) => !isOwn(path));
}

function tablesIn(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => TABLE_FILE.test(name) || BARE_PART.test(name));
  return names.map((name) => join(folder, name)).filter((path) => !isFolder(path));
}

/** The table files in folders named `key=value`, at any depth. */
function partitionsIn(folder: string): string[] {
  const inner = readdirSync(folder).filter(
    (name) => PARTITION.test(name) && isFolder(join(folder, name)),
  );
  return inner.flatMap((name) => [
    ...tablesIn(join(folder, name)),
    ...partitionsIn(join(folder, name)),
  ]);
}

/** A folder's own table files or, if it has none, those of its partitions. */
function filesInFolder(folder: string): { paths: string[]; note?: string } {
  const [direct, nested] = [tablesIn(folder), partitionsIn(folder)];
  if (nested.length > 0 && withoutOwnFiles(direct).length === 0) return { paths: nested };
  if (direct.length === 0) {
    throw new LoomError(
      `The folder ${folder} holds no table files. ` +
        `Name them with a pattern in quotes, such as "${join(folder, "**", "*.txt")}".`,
    );
  }
  const pattern = join(folder, "*=*", "**");
  const note = `the partitions beside it are left out. To read those instead, name "${pattern}".`;
  return { paths: direct, note: nested.length > 0 ? note : undefined };
}

/** What the folders between `root` and a file say of its rows. Hive escapes them as URLs are. */
function partitionOf(path: string, root: string): Map<string, string> {
  const pairs = relative(root, dirname(path))
    .split(sep)
    .flatMap((name) => {
      const [, key, value] = PARTITION.exec(name) ?? [];
      const cell = value === "__HIVE_DEFAULT_PARTITION__" ? "" : value;
      return key ? [[unescape(key), unescape(cell).trim().normalize()] as const] : [];
    });
  return new Map(pairs);
}

async function filesMatching(pattern: string): Promise<string[]> {
  if (/[*?[{]/.test(pattern)) {
    const { default: glob } = await import("fast-glob");
    const matches = await glob(
      process.platform === "win32" ? pattern.replaceAll("\\", "/") : pattern,
    );
    const paths = matches.filter((path) => !MARKER.test(basename(path)));
    if (paths.length > 0) return paths;
    throw new LoomError(`No file matches ${pattern}.`);
  }
  if (/^\w+:\/\//.test(pattern)) {
    throw new LoomError(`${pattern} is an address. Download it first, or pipe it in and name "-".`);
  }
  const folder = dirname(pattern);
  const neighbours = existsSync(folder) ? readdirSync(folder) : [];
  const tables = neighbours.filter((name) => TABLE_FILE.test(name));
  throw new LoomError(`There is no file ${pattern}.${didYouMean(basename(pattern), tables)}`);
}

/** The files that a path, a folder, a glob or `-` stands for. */
export async function findSources(input: string, onePass = false): Promise<Source[]> {
  try {
    if (input === "-") return [await pipeSource(input, onePass)];
    const status = statSync(input, { throwIfNoEntry: false });
    if (status?.isFile()) return [fileSource(input)];
    if (status && !status.isDirectory()) return [await pipeSource(input, onePass)];
    const { paths, note } = status ? filesInFolder(input) : { paths: await filesMatching(input) };
    // Spark writes a file of no bytes for a part without rows.
    const wanted = withoutOwnFiles(paths).filter(
      (path) => !/^part-/.test(basename(path)) || statSync(path).size > 0,
    );
    const root = status ? input : dirname(input.replace(/[*?[{].*/s, "*"));
    return inNaturalOrder(wanted.length > 0 ? wanted : paths).map((path, at) => ({
      ...fileSource(path),
      partition: partitionOf(path, root),
      note: at === 0 ? note : undefined,
    }));
  } catch (error) {
    throw explainFileError(error, `Cannot read ${input}`);
  }
}
