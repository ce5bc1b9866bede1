import { defineCommand } from "../command.js";

export const app = defineCommand({
  command: "app",
  describe: "Write one HTML page that fits and explores a table in the browser, offline",
  builder: (yargs) =>
    yargs
      .option("output", {
        alias: "o",
        type: "string",
        requiresArg: true,
        describe: "The file; by default stdout, or loom.html on a terminal",
      })
      .example("loom app -o loom.html", "A page for someone who has no terminal"),
  async handler({ output }) {
    const { writeApp } = await import("../viewing.js");
    await writeApp(output);
  },
});
