import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { Entry, Picker } from "../explorer/page/inputs.js";
import { hyphenated } from "../preql/declaration.js";
import { THE_COLUMN } from "../schema/describe.js";
import { READ_FLAGS, type ReadOptions } from "../table/read-options.js";

/** What the page calls each option, and an example of it. */
const FIELDS: Record<keyof ReadOptions, [label: string, example?: string]> = {
  missing: ["Also missing", "-999; age=0"],
  notMissing: ["Not missing", "NA"],
  separator: ["Separator", "; or tab"],
  header: ["Header line", "0 for none"],
  headerRows: ["Header rows", "1"],
  sheet: ["Sheet", "name or number"],
  decimal: ["Decimal mark"],
  dateOrder: ["Order of dates"],
  encoding: ["Encoding", "windows-1252"],
  inputFormat: ["Format"],
  allRows: ["Keep all rows"],
  mergedOnce: ["Merged cells once"],
};
const KEYS = Object.keys(FIELDS) as (keyof ReadOptions)[];

/** For advice that names a flag: its field here, with the value to type. */
export const READING_CONTROLS = KEYS.flatMap((key): [RegExp, string][] => {
  const [flag, field] = [`--${hyphenated(key)}(?![\\w-])`, `“${FIELDS[key][0]}”`];
  return [
    [new RegExp(`use ${flag} "${THE_COLUMN}=`, "g"), `use --${hyphenated(key)} "`],
    [new RegExp(`use ${flag} ("[^"]*"|\\w+)(?=[.;,])`, "g"), `enter $1 under ${field}`],
    [new RegExp(flag, "g"), field],
  ];
});

interface Props {
  reading: ReadOptions;
  /** There is advice to follow here. */
  isNeeded: boolean;
  onChange(reading: ReadOptions): void;
}

function Field({
  name,
  reading,
  onChange,
}: Omit<Props, "isNeeded"> & { name: keyof ReadOptions }): VNode {
  const [label, example] = FIELDS[name];
  const flag: { type: string; array?: boolean; choices?: readonly string[] } =
    READ_FLAGS[hyphenated(name) as keyof typeof READ_FLAGS];
  const value = reading[name];
  const set = (changed: unknown): void => onChange({ ...reading, [name]: changed });
  const read = (text: string): unknown => {
    if (text === "") return undefined;
    if (flag.array) return text.split(/\s*;\s*/).map((each) => each.replace(/^"(.*)"$/, "$1"));
    return flag.type === "number" && /^\d+$/.test(text) ? Number(text) : text;
  };
  if (flag.type === "boolean")
    return (
      <label class="muted">
        <input type="checkbox" checked={value === true} onChange={() => set(!value || undefined)} />{" "}
        {label}
      </label>
    );
  return (
    <label class="stacked">
      <span class="muted">{label}</span>
      {flag.choices ? (
        <Picker
          label={label}
          none="as detected"
          choices={flag.choices}
          value={value as string}
          onPick={set}
        />
      ) : (
        <Entry
          label={label}
          placeholder={example}
          value={[value ?? []].flat().join("; ")}
          onEnter={(text) => set(read(text))}
        />
      )}
    </label>
  );
}

export function Reading({ isNeeded, ...props }: Props): VNode {
  // It does not close under the user's hands once the advice has been followed.
  const wasNeeded = useRef(false);
  wasNeeded.current ||= isNeeded;
  return (
    <details class="reading" open={wasNeeded.current}>
      <summary>How the file is read</summary>
      <div>
        {KEYS.map((name) => (
          <Field {...props} name={name} />
        ))}
      </div>
    </details>
  );
}
