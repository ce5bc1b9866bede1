import { log } from "../../common/log.js";
import { defineCommand } from "../command.js";
import { describeBoosters, resumable } from "../inference.js";
import { TARGET_FLAG } from "../options/boost.js";
import { DATASET } from "../options/positionals.js";

export const boost = defineCommand({
  command: "boost <name>",
  describe: "Learn each column by boosted trees too, to predict and fill better",
  builder: (yargs) =>
    yargs
      .positional("name", DATASET)
      .options({
        ...TARGET_FLAG,
        time: {
          type: "string",
          describe: "About how much processor time to spend, such as 30s or 5m",
        },
        seed: { type: "number", describe: "The same seed gives the same boosters (default: 0)" },
        threads: { type: "number", describe: "Columns fitted at once (default: one a core)" },
      })
      .example("loom boost penguins", "Fit what is missing or out of date")
      .example("loom boost penguins --target sex", "Spend the whole effort on one column"),
  async handler({ name, target, time, seed, threads }) {
    const tasks = await import("../../tasks/boost.js");
    const result = await resumable((control) =>
      tasks.boost(name, { target, time, seed, threads, ...control }),
    );
    const wasDone = result.fitted.length === 0 && result.boosted.length > 0;
    const state = wasDone ? `${name} is up to date. ` : "";
    log.info(state + describeBoosters(result));
  },
});
