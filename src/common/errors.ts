/**
 * A failure that the user can mend. Its message says where the fault is and what to do about it,
 * and is shown without a stack trace. Any other error is a bug in loom.
 */
export class LoomError extends Error {
  override readonly name: string = "LoomError";
}
