import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ColumnOutline } from "../answers/outline.js";
import { Card, Entry, Picker, type ViewProps } from "./parts.js";

type Range = { gte?: string; lte?: string };
type Condition = string | null | (string | null)[] | Range;

/** With more levels than this, they come as a list to choose from. */
const MOST_CHIPS = 8;
const MISSING = "(missing)";

const isRange = (condition: Condition): condition is Range =>
  typeof condition === "object" && condition !== null && !Array.isArray(condition);

/** The address holds conditions as the API takes them. Anyone may have edited it. */
export function conditionsOf({ place, outline }: Omit<ViewProps, "go">): Map<string, Condition> {
  try {
    const entries = Object.entries<Condition>(JSON.parse(place.given ?? "{}"));
    return new Map(
      entries.filter(([name]) => outline.columns.some((column) => column.name === name)),
    );
  } catch {
    return new Map();
  }
}

function firstCondition({ levels, stops }: ColumnOutline): Condition {
  return stops[stops.length >> 1] ?? levels[0] ?? "";
}

interface EditorProps {
  column: ColumnOutline;
  condition: Condition;
  onChange(condition: Condition, isStep?: boolean): void;
}

function Levels({ column, condition, onChange }: EditorProps): VNode {
  const all = [...column.levels, ...(column.modelsAbsence ? [null] : [])];
  const chosen = isRange(condition) ? [] : [condition].flat();
  const isLong = all.length > MOST_CHIPS;
  const others = all.filter((level) => !chosen.includes(level));
  const set = (levels: (string | null)[]): void =>
    onChange(levels.length === 1 ? levels[0] : levels);
  const toggle = (level: string | null, isAdded: boolean): void => {
    const rest = chosen.filter((each) => each !== level);
    if (!isAdded) set([level]);
    else if (rest.length > 0) set(rest.length < chosen.length ? rest : [...rest, level]);
  };
  const [isSet, setIsSet] = useState(chosen.length > 1);
  return (
    <>
      <div class="chips">
        {(isLong ? chosen : all).map((level) => (
          <button aria-pressed={chosen.includes(level)} onClick={() => toggle(level, isSet)}>
            {level ?? MISSING}
          </button>
        ))}
      </div>
      {isLong && (
        <Picker
          label={`Levels of ${column.name}`}
          none={isSet ? "Add another…" : "Choose another…"}
          choices={others.map((level) => level ?? MISSING)}
          onPick={(text) =>
            text !== undefined && toggle(others.includes(text) ? text : null, isSet)
          }
        />
      )}
      {all.length > 2 && (
        <label class="muted">
          <input type="checkbox" checked={isSet} onChange={() => setIsSet(!isSet)} /> Any of several
        </label>
      )}
    </>
  );
}

interface SliderProps {
  label: string;
  stops: string[];
  value: string;
  onChange(value: string, isStep?: boolean): void;
}

/** The slider moves through the column's quantiles, and the box beside it takes any value. */
function Slider({ label, stops, value, onChange }: SliderProps): VNode {
  const isBelow = (stop: string): boolean =>
    Number.isNaN(Number(stop.replace("%", "")))
      ? stop < value
      : parseFloat(stop) < parseFloat(value);
  return (
    <div class="slider">
      {stops.length > 1 && (
        <input
          type="range"
          aria-label={`${label}, slider`}
          aria-valuetext={value}
          max={stops.length - 1}
          value={stops.filter(isBelow).length}
          onInput={({ currentTarget }) => onChange(stops[currentTarget.valueAsNumber], true)}
        />
      )}
      <Entry label={label} value={value} onEnter={onChange} />
    </div>
  );
}

function Numbers({ column, condition, onChange }: EditorProps): VNode {
  const { name, stops, modelsAbsence } = column;
  const quarter = stops.length >> 2;
  const forms = [
    {
      title: "Is",
      holds: !isRange(condition) && condition !== null,
      start: firstCondition(column),
    },
    ...(stops.length > 1
      ? [
          {
            title: "Between",
            holds: isRange(condition),
            start: { gte: stops[quarter], lte: stops.at(-1 - quarter) },
          },
        ]
      : []),
    ...(modelsAbsence ? [{ title: "Missing", holds: condition === null, start: null }] : []),
  ];
  const end = (range: Range, key: keyof Range, label: string): VNode => (
    <Slider
      label={`${name} ${label}`}
      stops={stops}
      value={String(range[key] ?? "")}
      onChange={(value, isStep) => onChange({ ...range, [key]: value || undefined }, isStep)}
    />
  );
  return (
    <>
      {forms.length > 1 && (
        <div class="segments">
          {forms.map(({ title, holds, start }) => (
            <button aria-pressed={holds} onClick={() => holds || onChange(start)}>
              {title}
            </button>
          ))}
        </div>
      )}
      {isRange(condition)
        ? [end(condition, "gte", "from"), end(condition, "lte", "to")]
        : condition !== null && (
            <Slider label={name} stops={stops} value={String(condition)} onChange={onChange} />
          )}
    </>
  );
}

/** A condition that is still empty says nothing. */
export const givenOf = (conditions: Map<string, Condition>): object =>
  Object.fromEntries([...conditions].filter(([, condition]) => condition !== ""));

export function Conditions(props: ViewProps): VNode {
  const { columns } = props.outline;
  const conditions = conditionsOf(props);
  const [picked, setPicked] = useState<string>();
  const set = (name: string, condition?: Condition, isStep?: boolean): void => {
    const next = new Map(conditions);
    if (condition === undefined) next.delete(name);
    else next.set(name, condition);
    props.go(
      { given: next.size > 0 ? JSON.stringify(Object.fromEntries(next)) : undefined },
      isStep,
    );
  };
  const columnOf = (name: string): ColumnOutline =>
    columns.find((column) => column.name === name) as ColumnOutline;
  const free = columns.map(({ name }) => name).filter((name) => !conditions.has(name));
  const next = free.find((name) => name === picked) ?? free[0];
  return (
    <Card
      title="Conditions"
      subtitle={conditions.size === 0 && "Suppose that something is known of a row."}
    >
      {[...conditions].map(([name, condition]) => {
        const column = columnOf(name);
        const Editor = column.stops.length === 0 && column.levels.length > 0 ? Levels : Numbers;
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
      {next !== undefined && (
        <div class="adder">
          <Picker
            label="Column of a new condition"
            choices={free}
            value={next}
            onPick={setPicked}
          />
          <button class="primary" onClick={() => set(next, firstCondition(columnOf(next)))}>
            Add
          </button>
        </div>
      )}
    </Card>
  );
}
