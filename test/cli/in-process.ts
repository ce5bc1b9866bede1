import { onTestFinished, vi } from "vitest";
import { COMMAND_GROUPS } from "../../src/cli/command-groups.js";
import { dispatch } from "../../src/cli/dispatch.js";
import { LoomError } from "../../src/common/errors.js";
import { scratch } from "../store/scratch.js";

/** Moves into an empty working folder, whose store is ./data, until the test ends. */
export function enterScratch(): string {
  const [former, folder] = [process.cwd(), scratch()];
  process.chdir(folder);
  vi.stubEnv("LOOM_STORE", "");
  onTestFinished(() => {
    process.chdir(former);
    vi.unstubAllEnvs();
  });
  return folder;
}

/** Runs a command line in this process. Gives what it said, and its refusal if there was one. */
export async function loom(line: string): Promise<{ said: string; refusal?: string }> {
  let said = "";
  const spies = [process.stdout, process.stderr].map((stream) =>
    vi.spyOn(stream, "write").mockImplementation((text, ...rest: unknown[]) => {
      said += text;
      for (const callback of rest) if (typeof callback === "function") callback();
      return true;
    }),
  );
  try {
    await dispatch(COMMAND_GROUPS, line.split(" "));
    return { said };
  } catch (error) {
    if (!(error instanceof LoomError)) throw error;
    return { said, refusal: error.message };
  } finally {
    for (const spy of spies) spy.mockRestore();
  }
}

/** As `loom`, for a command that must succeed. */
export async function succeed(line: string): Promise<string> {
  const { said, refusal } = await loom(line);
  if (refusal) throw new Error(`${line}: ${refusal}`);
  return said;
}
