import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ColumnOutline } from "../answers/outline.js";
import { Combobox, levelsOffer, namesOffer } from "./combobox.js";
import { Entry, Segments } from "./inputs.js";
import { Card, type ViewProps } from "./parts.js";
import { entriesIn, textOfEntries } from "./place.js";
import { useView } from "./remote.js";

type Range = { gte?: string; lte?: string };
type Condition = string | null | (string | null)[] | Range;

const MISSING = "(missing)";

const isRange = (condition: Condition): condition is Range =>
  typeof condition === "object" && condition !== null && !Array.isArray(condition);

/** The address holds conditions as the API takes them. */
function conditionsOf({ place, outline }: Omit<ViewProps, "go">): Map<string, Condition> {
  const isKnown = (name: string): boolean => outline.columns.some((each) => each.name === name);
  return new Map(entriesIn<Condition>(place.given).filter(([name]) => isKnown(name)));
}

/** A condition that is still empty says nothing. */
export function givenOf(props: Omit<ViewProps, "go">): object {
  const says = (condition: Condition): boolean =>
    isRange(condition) ? Object.keys(condition).length > 0 : condition !== "";
  return Object.fromEntries([...conditionsOf(props)].filter(([, each]) => says(each)));
}

/** The range that a text such as "20-40", "20 to 40" or ">20" means. A date's own hyphens mean none. */
export function rangeIn(text: string, isDate: boolean): Range | undefined {
  const [, sign, limit] = /^([<>≤≥])=?\s*(\S.*)$/.exec(text) ?? [];
  if (sign) return ">≥".includes(sign) ? { gte: limit } : { lte: limit };
  const [, gte, lte] =
    /^(.+?)(?:\s+(?:to|-)\s+|\s*(?:\.\.+|[–—])\s*)(.+)$/.exec(text) ??
    (isDate ? [] : (/^(.*?[\d%])-(.*\d.*)$/.exec(text) ?? []));
  return gte ? { gte, lte } : undefined;
}

const isDate = ({ type }: ColumnOutline): boolean => type.endsWith("date");

/** From the lower quartile to the upper, or nearly. */
function middleOf({ stops }: ColumnOutline): Range {
  const quarter = stops.length >> 2;
  return { gte: stops[quarter], lte: stops.at(-1 - quarter) };
}

interface EditorProps {
  column: ColumnOutline;
  condition: Condition;
  onChange(condition: Condition, isStep?: boolean): void;
}

function Levels({ column, condition, onChange }: EditorProps): VNode {
  const chosen = isRange(condition) ? [] : [condition].flat();
  const [wantsSet, setWantsSet] = useState(false);
  const isSet = wantsSet || chosen.length > 1;
  const listed = [...(column.levels ?? []), ...(column.modelsAbsence ? [null] : [])];
  const set = (levels: (string | null)[]): void =>
    onChange(levels.length === 1 ? levels[0] : levels);
  const add = (level: string | null): void =>
    set(isSet ? [...new Set([...chosen, level])] : [level]);
  const toggle = (level: string | null): void => {
    if (!chosen.includes(level)) add(level);
    else if (chosen.length > 1) set(chosen.filter((each) => each !== level));
  };
  const toggleSet = (): void => {
    setWantsSet(!isSet);
    if (chosen.length > 1) set(chosen.slice(0, 1));
  };
  return (
    <>
      <div class="chips">
        {[...new Set([...listed, ...chosen])].map((level) => (
          <button key={level} aria-pressed={chosen.includes(level)} onClick={() => toggle(level)}>
            {level ?? MISSING}
          </button>
        ))}
      </div>
      {!column.levels && (
        <Combobox
          label={`Values of ${column.name}`}
          placeholder={isSet ? "Add another…" : "Choose another…"}
          useOffer={levelsOffer(column.name)}
          onPick={add}
        />
      )}
      {(!column.levels || listed.length > 2) && (
        <label class="muted">
          <input type="checkbox" checked={isSet} onChange={toggleSet} /> Any of several
        </label>
      )}
    </>
  );
}

interface SliderProps {
  column: ColumnOutline;
  /** Which end of a range it is. */
  end?: "from" | "to";
  value: string;
  onChange(value: string, isStep?: boolean): void;
}

/** The slider moves through the column's quantiles, and the box beside it takes any value. */
function Slider({ column, end, value, onChange }: SliderProps): VNode {
  const { name, stops, usual } = column;
  const label = end ? `${name} ${end}` : name;
  const isTyped = value !== "" && !stops.includes(value);
  const { result = 0, error } = useView("stop", isTyped && { column: name, text: value });
  const open = end === "to" ? stops.length - 1 : 0;
  const isLong = stops.some((stop) => stop.length > 9);
  return (
    <div class={isLong ? "slider long" : "slider"}>
      {end && <span class="muted">{end}</span>}
      {stops.length > 1 && (
        <input
          type="range"
          aria-label={`${label}, slider`}
          aria-valuetext={value}
          max={stops.length - 1}
          value={isTyped ? result : value === "" ? open : stops.indexOf(value)}
          onInput={({ currentTarget }) => onChange(stops[currentTarget.valueAsNumber], true)}
        />
      )}
      <Entry
        {...{ label, value }}
        placeholder="any"
        isInvalid={Boolean(error)}
        onEnter={onChange}
      />
      {error && (
        <span class="hint" role="alert">
          Type one value, such as {usual}
          {end ? "." : ", or choose Between."}
        </span>
      )}
    </div>
  );
}

function Numbers({ column, condition, onChange }: EditorProps): VNode {
  const { name, stops, modelsAbsence, usual, levels = [] } = column;
  const forms: { title: string; start: Condition }[] = [
    { title: "Is", start: usual },
    ...(stops.length > 1 ? [{ title: "Between", start: middleOf(column) }] : []),
    ...(modelsAbsence ? [{ title: "Missing", start: null }] : []),
  ];
  const title = condition === null ? "Missing" : isRange(condition) ? "Between" : "Is";
  const end = (range: Range, key: keyof Range, end: "from" | "to"): VNode => (
    <Slider
      {...{ column, end }}
      value={String(range[key] ?? "")}
      onChange={(value, isStep) => onChange({ ...range, [key]: value || undefined }, isStep)}
    />
  );
  const enter = (value: string, isStep?: boolean): void => {
    const isValue = stops.includes(value) || levels.includes(value);
    onChange((isValue ? undefined : rangeIn(value, isDate(column))) ?? value, isStep);
  };
  return (
    <>
      {forms.length > 1 && (
        <Segments
          label={`Form of the condition on ${name}`}
          choices={forms}
          chosen={forms.find((form) => form.title === title)}
          onPick={({ start }) => onChange(start)}
        />
      )}
      {isRange(condition)
        ? [end(condition, "gte", "from"), end(condition, "lte", "to")]
        : condition !== null && (
            <Slider column={column} value={String(condition)} onChange={enter} />
          )}
      {levels.length > 0 && (
        <div class="chips">
          {levels.map((level) => (
            <button aria-pressed={condition === level} onClick={() => onChange(level)}>
              {level}
            </button>
          ))}
        </div>
      )}
    </>
  );
}

export function Conditions(props: ViewProps & { invitation: string }): VNode {
  const { columns } = props.outline;
  const conditions = conditionsOf(props);
  const set = (name: string, condition?: Condition, isStep?: boolean): void => {
    const next = new Map(conditions);
    if (condition === undefined) next.delete(name);
    else next.set(name, condition);
    props.go({ given: textOfEntries(next) }, isStep);
  };
  const columnOf = (name: string): ColumnOutline =>
    columns.find((column) => column.name === name) as ColumnOutline;
  const add = (name: string): void => {
    const column = columnOf(name);
    set(name, isDate(column) && column.stops.length > 1 ? middleOf(column) : column.usual);
  };
  const free = columns.map(({ name }) => name).filter((name) => !conditions.has(name));
  return (
    <Card title="Conditions" subtitle={conditions.size === 0 && props.invitation}>
      {[...conditions].map(([name, condition]) => {
        const column = columnOf(name);
        const Editor = column.stops.length === 0 ? Levels : Numbers;
        return (
          <div key={name} class="condition" role="group" aria-label={name}>
            <div class="bar">
              <h3>{name}</h3>
              <button
                class="plain"
                aria-label={`Remove the condition on ${name}`}
                onClick={() => set(name)}
              >
                ×
              </button>
            </div>
            <Editor
              {...{ column, condition }}
              onChange={(changed, isStep) => set(name, changed, isStep)}
            />
          </div>
        );
      })}
      {free.length > 0 && (
        <Combobox
          label="Add a condition"
          placeholder="Add a condition…"
          useOffer={namesOffer(free)}
          onPick={add}
        />
      )}
    </Card>
  );
}
