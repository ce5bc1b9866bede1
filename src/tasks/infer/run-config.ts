import * as v from "valibot";
import { LoomError } from "../../common/errors.js";
import { didYouMean } from "../../common/nearest.js";
import { CONTROL_OPTIONS } from "../../common/options.js";
import { MOVES } from "../../sampler/plan.js";
import { readTextFile } from "../../table/host.js";
import { parseDuration } from "./duration.js";
import { fromLaceConfig } from "./lace-config.js";
import type { InferOptions, RunConfig } from "./options.js";

export const MAX_SAMPLES = 10_000;

const checked = <Value>(
  test: (value: unknown) => boolean,
  expected: string,
): v.GenericSchema<Value> =>
  v.custom<Value>(test, ({ received }) => `must be ${expected}, not ${received}.`);

const whole = (least: number, most: number, expected: string): v.GenericSchema<number> =>
  checked((n) => Number.isSafeInteger(n) && Number(n) >= least && Number(n) <= most, expected);

const atLeast = (least: number): v.GenericSchema<number> =>
  checked((n) => Number.isFinite(n) && Number(n) >= least, `a number, ${least} or more`);

const oneOf = <Choice extends string>(choices: readonly Choice[]): v.GenericSchema<Choice> =>
  checked((choice) => choices.includes(choice as Choice), `one of ${choices.join(", ")}`);

const listOf = <Item>(item: v.GenericSchema<Item>): v.GenericSchema<Item[]> =>
  v.pipe(v.array(item, "must be a list."), v.nonEmpty("must not be empty."));

/** Keys that are all optional. Those that only tune the original's threads and queues are `unused`. */
function section(entries: v.ObjectEntries, unused: string[] = []): v.GenericSchema {
  const ignored = Object.fromEntries(unused.map((key) => [key, v.unknown()]));
  return v.partial(
    v.strictObject({ ...entries, ...ignored }, ({ expected, input }) =>
      expected === "never"
        ? `is not a setting.${didYouMean(String(input), Object.keys(entries))}`
        : `must be a mapping with keys such as ${Object.keys(entries)[0]}.`,
    ),
  );
}

const flag = checked((value) => typeof value === "boolean", "true or false");
const isDuration = (time: unknown): boolean => {
  const seconds = parseDuration(String(time));
  return seconds > 0 && seconds < Infinity;
};

const RUN_OPTIONS = {
  samples: whole(1, MAX_SAMPLES, `a whole number from 1 to ${MAX_SAMPLES}`),
  seed: whole(0, Infinity, "a whole number, 0 or more"),
  time: checked(isDuration, "a duration such as 30s, 5m or 1h30m"),
  passes: atLeast(0),
  threads: whole(1, Infinity, "a whole number, 1 or more"),
  more: flag,
  independent: flag,
  moves: listOf(oneOf(MOVES)),
  kinds: oneOf(["learned", "flat", "fixed"]),
  focus: section({
    rows: listOf(v.union([v.string(), v.number()], "must be a row's id.")),
    columns: listOf(v.string("must be a column's name, in quotes if it looks like a number.")),
  }),
};

const RUN_CONFIG = section(
  {
    ...RUN_OPTIONS,
    schedule: section(
      {
        extra_passes: atLeast(0),
        small_data_size: atLeast(1),
        big_data_size: atLeast(1),
        checkpoint_period_sec: atLeast(0),
      },
      ["max_reject_iters"],
    ),
    kernels: section(
      {
        hyper: section({ run: flag }, ["parallel"]),
        kind: section({ iterations: atLeast(0) }, [
          "empty_kind_count",
          "row_queue_capacity",
          "parser_threads",
          "score_parallel",
        ]),
      },
      ["cat"],
    ),
    target_mem_bytes: atLeast(1),
    n_iters: atLeast(0),
    timeout: atLeast(0),
  },
  ["posterior_enum", "generate", "query"],
);

export const INFER_OPTIONS = [
  ...Object.keys(RUN_OPTIONS),
  ...CONTROL_OPTIONS,
  "config",
  "store",
  "queue",
];

function check(given: unknown, source: string): RunConfig {
  const content = fromLaceConfig(given, source);
  const { issues } = v.safeParse(RUN_CONFIG, content);
  if (issues) {
    throw new LoomError(`${source}${v.getDotPath(issues[0]) ?? "the config"} ${issues[0].message}`);
  }
  const { n_iters, ...own } = content as RunConfig;
  const config = { ...(n_iters !== undefined && { passes: n_iters }), ...own };
  if (config.time !== undefined && (config.passes ?? config.schedule?.extra_passes) !== undefined) {
    throw new LoomError(`${source}time and passes are both budgets. Give one of them.`);
  }
  return config;
}

async function readConfigFile(path: string): Promise<RunConfig> {
  const text = readTextFile(path);
  // YAML 1.2 holds JSON, and unlike JSON.parse its errors give a line.
  const { isScalar, parseDocument, visit } = await import("yaml");
  const document = parseDocument(text, { customTags: [] });
  const [error] = document.errors;
  if (error) {
    throw new LoomError(`${path} is not JSON or YAML: ${error.message.split(":\n")[0]}.`);
  }
  // Lace also writes `row_assignment: slice` as `!row_assignment slice`.
  visit(document, {
    Value: (_key, node) =>
      isScalar(node) && node.tag?.startsWith("!")
        ? document.createNode({ [node.tag.slice(1)]: node.value })
        : undefined,
  });
  return check(document.toJS() ?? {}, `${path}: `);
}

/** The options laid over their config, all checked. A budget among the options replaces the config's. */
export async function resolveRunConfig(options: InferOptions): Promise<RunConfig> {
  const { config = {} } = options;
  const base =
    typeof config === "string" ? await readConfigFile(config) : check(config, "config: ");
  const given = Object.entries(options).filter(
    ([key, value]) => Object.hasOwn(RUN_OPTIONS, key) && value !== undefined,
  );
  const overrides = check(Object.fromEntries(given), "");
  const merged = { ...base, ...overrides };
  if (overrides.passes !== undefined) return { ...merged, time: undefined };
  if (overrides.time === undefined) return merged;
  return {
    ...merged,
    passes: undefined,
    timeout: undefined,
    schedule: { ...base.schedule, extra_passes: undefined },
  };
}
