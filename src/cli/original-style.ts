// The original Loom is called as `infer_one NAME seed=3`: its arguments by position or by name.

/** For each of its commands: ours, and what each argument after the name becomes. */
const COMMANDS: Record<string, [ours: string, flags: Record<string, string | null>]> = {
  transform: ["transform", { schema_csv: "", rows_csv: "" }],
  ingest: [
    "ingest",
    { schema: "--schema", rows_csv: "--rows", id_field: "--id-field", debug: null },
  ],
  infer: ["infer", { sample_count: "--samples", config: "--config", debug: null }],
  infer_one: ["infer-one", { seed: "--sample", config: "--config", debug: null }],
  "infer-one": ["infer-one", { seed: "--sample", config: "--config", debug: null }],
  make_consensus: ["consensus", { config: null, debug: null }],
  "make-consensus": ["consensus", { config: null, debug: null }],
  query: ["query", { config: null, debug: null, profile: null }],
};

const TRANSFORM_DEFAULTS = { schema_csv: "schema.csv", rows_csv: "rows.csv.gz" };
const SWITCH = /^--(more|independent|discard-edits|all-rows|merged-once|help)$|=/;

/** The same command in our own style. Words that are already in it come back as they are. */
export function fromOriginalStyle(words: string[]): string[] {
  const [first, ...rest] = words;
  if (!Object.hasOwn(COMMANDS, first)) return words;
  const [command, flags] = COMMANDS[first];
  const keys = ["name", ...Object.keys(flags)];
  const named: Record<string, string> = {};
  const [positional, others]: string[][] = [[], []];
  rest.forEach((word, at) => {
    const [, key, value] = /^(\w+)=(.*)$/s.exec(word) ?? [];
    const isValue = at > 0 && /^-./.test(rest[at - 1]) && !SWITCH.test(rest[at - 1]);
    if (isValue || /^-./.test(word)) others.push(word);
    else if (keys.includes(key)) named[key] = value;
    else positional.push(word);
  });
  // A lone word is the dataset's name, whatever it looks like.
  const isOurs =
    first === command && (Object.keys(named).length === 0 || !(named.name ?? positional[0]));
  if (
    positional.length > keys.length ||
    (isOurs && (command === "transform" || positional.length <= 1))
  ) {
    return [command, ...rest];
  }
  const open = keys.filter((key) => !(key in named));
  const given = { ...Object.fromEntries(positional.map((word, at) => [open[at], word])), ...named };
  if (command === "infer-one" && !others.some((word) => /^--sample\b/.test(word)))
    given.seed ??= "0";
  const all: Record<string, string> = {
    ...(command === "transform" && TRANSFORM_DEFAULTS),
    ...given,
  };
  const translated = keys.flatMap((key) => {
    if (all[key] === undefined || flags[key] === null) return [];
    return flags[key] ? `${flags[key]}=${all[key]}` : all[key];
  });
  return [command, ...translated, ...others];
}
