import { afterEach, describe, expect, it, vi } from "vitest";
import { defineCommand, nameOf } from "../../src/cli/command.js";
import { dispatch } from "../../src/cli/dispatch.js";
import { reportFailure, UsageError } from "../../src/cli/failure.js";
import { COMMAND_GROUPS } from "../../src/cli/command-groups.js";
import { overview } from "../../src/cli/overview.js";
import { LoomError } from "../../src/common/errors.js";

async function parse(line: string): Promise<object> {
  let parsed = {};
  const command = defineCommand({
    command: "pick <name> [columns..]",
    describe: "Pick columns",
    builder: (yargs) =>
      yargs
        .positional("name", { type: "string" })
        .positional("columns", { type: "string", array: true })
        .option("row-count", { type: "number", alias: "n" })
        .option("given", { type: "string", array: true }),
    handler: async (args) => void (parsed = args),
  });
  await dispatch([{ title: "All", commands: [command] }], line.split(" "));
  return parsed;
}

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
  process.exitCode = undefined;
});

describe("the command line", () => {
  it("hands words on as they were typed", async () => {
    expect(await parse("pick - 1.0 --given a=1 007 help -n 3 -- -x")).toMatchObject({
      name: "-",
      columns: ["1.0", "007", "help", "-x"],
      given: ["a=1"],
      rowCount: 3,
    });
  });

  it.each([
    ["pikc a", 'Did you mean "pick"?'],
    ["pick a --rowcont 3", 'Did you mean "--row-count"?'],
    ["pick", "Usage: loom pick <name>"],
    ["pick a -n many", "takes a number"],
    ["pick a -n", "-n needs a value"],
    ["pick a -n 2 -n 3", "only once"],
  ])("refuses `%s`", async (line, advice) => {
    const error = await parse(line).catch((failure) => failure);
    expect(error).toBeInstanceOf(UsageError);
    expect((error as Error).message).toContain(advice);
  });

  it("lists each command once, and the low-level steps on one line", () => {
    const names = COMMAND_GROUPS.flatMap(({ commands }) => commands.map(nameOf));
    expect(new Set(names).size).toBe(names.length);
    expect(overview(COMMAND_GROUPS)).toMatch(/^ {2}infer +Fit/m);
    expect(overview(COMMAND_GROUPS)).toMatch(/^ {2}.*tare, sparsify, shuffle/m);
  });
});

describe("a failure", () => {
  function report(error: unknown): string {
    const write = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    reportFailure(error);
    return write.mock.calls.map(([text]) => text).join("");
  }

  it("is one line when the user can mend it", () => {
    expect(report(new LoomError("100%s wrong."))).toMatch(/loom: 100%s wrong.\n$/);
    expect(process.exitCode).toBe(1);
  });

  it("has a stack trace when it is a bug", () => {
    expect(report(new TypeError("x"))).toMatch(/bug in loom[^]*\n +at /);
    expect(process.exitCode).toBe(70);
  });

  it("is a record for a program that asks", () => {
    vi.stubEnv("LOOM_LOG_FORMAT", "json");
    expect(JSON.parse(report(new LoomError("No.")))).toMatchObject({ level: "error", msg: "No." });
  });
});
