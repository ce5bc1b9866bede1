import type { VNode } from "preact";
import { useEffect, useMemo, useState } from "preact/hooks";
import { counted, whole } from "../common/wording.js";
import { forPage } from "../explorer/page/advice.js";
import { Picker, Segments } from "../explorer/page/inputs.js";
import { Card, Notices } from "../explorer/page/parts.js";
import type { Remote } from "../explorer/page/remote.js";
import { TYPE_TITLES } from "../explorer/page/type-titles.js";
import { THE_COLUMN } from "../schema/describe.js";
import { type BaseType, baseTypeOf, type ColumnType, isModelled } from "../schema/types.js";
import type { RunOptions } from "../tasks/infer/options.js";
import { Engine } from "./engine-client.js";
import type { TableChoices, TableReview } from "./engine.js";
import { Reading, READING_CONTROLS } from "./reading.js";

const EFFORTS: { title: string; about: string; options: RunOptions }[] = [
  {
    title: "Quick",
    about: "A quick fit takes about ten seconds.",
    options: { samples: 2, time: 8 },
  },
  {
    title: "Standard",
    about: "A standard fit takes as long as a table of this size needs.",
    options: {},
  },
  {
    title: "Thorough",
    about: "A thorough fit takes about five minutes.",
    options: { samples: 8, time: 240 },
  },
];

/** The last review stays while the next is on its way, and beside the error of one that fails. */
function useReview(choices: TableChoices): Remote<TableReview> {
  const engine = useMemo(() => new Engine(), []);
  const [state, setState] = useState<Remote<TableReview> & { of?: TableChoices }>({});
  useEffect(() => () => engine.close(), []);
  useEffect(() => {
    engine.run("review", choices).then(
      (answer) => setState({ ...answer, of: choices }),
      ({ message }: Error) => setState(({ result }) => ({ result, error: message, of: choices })),
    );
  }, [choices]);
  return { ...state, isBusy: state.of !== choices };
}

interface ColumnProps {
  column: TableReview["columns"][number];
  chosen?: ColumnType;
  onPick(type?: ColumnType): void;
}

function TypedColumn({
  column: { name, type: found, examples, remarks, empty },
  chosen,
  onPick,
}: ColumnProps): VNode {
  const type = chosen ?? found;
  const base = baseTypeOf(type);
  const isOptional = base !== type;
  const canBeOptional = (each: BaseType): boolean => isModelled(each) && each !== "tags";
  const pick = (each: BaseType, optional: boolean): void =>
    onPick((optional && canBeOptional(each) ? `optional_${each}` : each) as ColumnType);
  const said = remarks.join(" ").replaceAll(`"${THE_COLUMN}=`, () => `"${name}=`);
  return (
    <div class={isModelled(base) ? "typed" : "typed aside"} role="group" aria-label={name}>
      <div>
        <b>{name}</b> {empty > 0 && <span class="muted">{whole(empty)} empty</span>}
        <p class="muted samples">{examples.join(" · ")}</p>
      </div>
      <div>
        <Picker
          label={`Type of ${name}`}
          choices={Object.keys(TYPE_TITLES)}
          titleOf={(each) => TYPE_TITLES[each as BaseType]}
          value={base}
          onPick={(each) => pick(each as BaseType, isOptional)}
        />
        {canBeOptional(base) && (empty > 0 || isOptional) && (
          <label
            class="muted"
            title="Its empty cells are then learned as an answer, and are not filled"
          >
            <input type="checkbox" checked={isOptional} onChange={() => pick(base, !isOptional)} />{" "}
            Empty means none
          </label>
        )}
      </div>
      <p class="muted">
        {forPage(said, false, READING_CONTROLS)}{" "}
        {chosen && (
          <button class="link" onClick={() => onPick()}>
            Guess again
          </button>
        )}
      </p>
    </div>
  );
}

interface Props {
  choices: TableChoices;
  /** Of the last attempt to fit. */
  error?: string;
  onChange(choices: TableChoices): void;
  onFit(effort: RunOptions): void;
}

export function Review({ choices, error, onChange, onFit }: Props): VNode {
  const review = useReview(choices);
  const { result, isBusy } = review;
  const [effort, setEffort] = useState(EFFORTS[1]);
  const types = new Map(choices.types);
  const pick = (name: string, type?: ColumnType): void => {
    if (type) types.set(name, type);
    else types.delete(name);
    onChange({ ...choices, types: [...types] });
  };
  const size =
    result && `${counted(result.rowCount, "row")} and ${counted(result.columns.length, "column")}.`;
  return (
    <Card
      title={choices.file.name}
      subtitle={
        size && `${size} Check the types that were guessed, and then fit the model. ${effort.about}`
      }
      controls={
        <>
          <Segments
            label="Effort"
            choices={EFFORTS}
            chosen={effort}
            onPick={(each) => setEffort(each)}
          />
          <button
            class="primary"
            disabled={isBusy || Boolean(review.error)}
            onClick={() => onFit(effort.options)}
          >
            Fit the model
          </button>
        </>
      }
    >
      <Notices {...review} error={review.error ?? error} controls={READING_CONTROLS} />
      <Reading
        reading={choices.reading}
        isNeeded={[review.error, ...(review.warnings ?? [])].some((text) => text?.includes(" --"))}
        onChange={(reading) =>
          onChange({ ...choices, reading, types: keptTypes(choices, reading) })
        }
      />
      <div aria-busy={isBusy}>
        {!result && isBusy && (
          <p class="waiting" role="status">
            Reading the table…
          </p>
        )}
        {result?.columns.map((column) => (
          <TypedColumn
            key={column.name}
            column={column}
            chosen={types.get(column.name)}
            onPick={(type) => pick(column.name, type)}
          />
        ))}
      </div>
    </Card>
  );
}

/** Types are chosen by the columns' names, which these options can change. */
function keptTypes(
  { reading, types }: TableChoices,
  next: TableChoices["reading"],
): TableChoices["types"] {
  const naming = ["separator", "header", "headerRows", "sheet", "encoding", "inputFormat"] as const;
  return naming.every((key) => reading[key] === next[key]) ? types : [];
}
