import { Session } from "../preql/session.js";
import { openDataset } from "../runner/stored/open.js";
import { DatasetView } from "../store/view.js";

const KEPT_DATASETS = 4;

/** By folder, the one used last at the end. */
const opened = new Map<string, { stamp: string; session: Session }>();

/** A thread's session on a dataset as it now stands on disk. */
export function sessionOf(folder: string): Session {
  const stamp = new DatasetView(folder).stamp();
  const known = opened.get(folder);
  opened.delete(folder);
  const session = known?.stamp === stamp ? known.session : new Session(openDataset(folder));
  opened.set(folder, { stamp, session });
  if (opened.size > KEPT_DATASETS) opened.delete([...opened.keys()][0]);
  return session;
}
