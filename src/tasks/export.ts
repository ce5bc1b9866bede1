import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import { Session } from "../preql/session.js";
import { type ExportOptions, writeModelFile } from "../runner/model-file/write.js";
import { openFit } from "../runner/stored/open-fit.js";
import { formatOfPath, writePieces } from "../table/disk/write.js";

interface ExportFileOptions extends ExportOptions {
  output?: string;
  consensus?: boolean;
}

const WITH_ROWS = "It holds every row of the table.";
const WITHOUT_ROWS =
  "It holds no rows, but it is not anonymous: it has every level's name, and the statistics of groups as small as one row.";

/** Writes a dataset, or another model file, as a model file. */
export async function exportFile(name: string, options: ExportFileOptions): Promise<void> {
  const { output, withRows, consensus } = options;
  if (output === "-" && process.stdout.isTTY)
    throw new LoomError("A model file is not for a terminal. Name a file with -o.");
  if (output !== undefined && (formatOfPath(output) || /\.gz$/i.test(output)))
    throw new LoomError(`Cannot write a model as ${output}. Name a file that ends in .loom.`);
  const fit = await openFit(name, { consensus });
  if (fit.boosters?.isStale)
    log.warn("The boosters are out of date, so the file has none. `loom boost` renews them.");
  const bytes = writeModelFile(new Session(fit), { withRows });
  const path = output ?? `${fit.name}.loom`;
  await writePieces([bytes], { path, unasked: output === undefined });
  const size = `${Math.ceil(bytes.length / 1000).toLocaleString("en")} kB`;
  if (path !== "-") log.info(`Wrote ${path} (${size}). ${withRows ? WITH_ROWS : WITHOUT_ROWS}`);
}
