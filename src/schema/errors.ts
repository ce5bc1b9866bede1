import { LoomError } from "../common/errors.js";

/** A cell or a condition that its column cannot hold. The caller knows the file and the line. */
export class CellError extends LoomError {
  constructor(
    readonly column: string,
    problem: string,
  ) {
    super(`Column ${JSON.stringify(column)}: ${problem}`);
  }
}

/** A level that a category with a fixed set of levels lacks. */
export class UnknownLevelError extends CellError {}
