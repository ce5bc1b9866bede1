/** Standard input, if its end is to stop the program. It closes however the parent ends, even by SIGKILL. */
export function parentPipe(): NodeJS.ReadStream | undefined {
  return process.env.LOOM_UNTIL_STDIN_CLOSES === "1" ? process.stdin : undefined;
}
