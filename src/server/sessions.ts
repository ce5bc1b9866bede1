import { statSync } from "node:fs";
import { Session } from "../preql/session.js";
import { openFit } from "../runner/stored/open-fit.js";
import { DatasetView } from "../store/view.js";

const KEPT_DATASETS = 4;

/** By folder, the one used last at the end. */
const opened = new Map<string, { stamp: string; session: Session }>();

/** A thread's session on a dataset, or on a model file, as it now stands on disk. */
export async function sessionOf(folder: string): Promise<Session> {
  const file = statSync(folder, { throwIfNoEntry: false });
  const stamp = file?.isFile() ? `${file.ino} ${file.mtimeMs}` : new DatasetView(folder).stamp();
  const known = opened.get(folder);
  opened.delete(folder);
  const session = known?.stamp === stamp ? known.session : new Session(await openFit(folder));
  opened.set(folder, { stamp, session });
  if (opened.size > KEPT_DATASETS) opened.delete([...opened.keys()][0]);
  return session;
}
