/** Rows with consecutive internal ids that stood on consecutive lines of a file. */
export type LineRun = [firstId: number, firstLine: number, count: number];

/** Where a dataset's rows came from. It holds no path and no time. */
export interface Lineage {
  /** Identifies the schema, files and options that were transformed. Absent for a pipe. */
  source?: string;
  /** Identifies each edit that has been made since. */
  edits: string[];
  /** Above the internal id of every row that the dataset has ever had. */
  nextRowId: number;
  /** Where the rows stood, if they came from one file. */
  lines?: LineRun[];
}
