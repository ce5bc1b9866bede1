import type { VNode } from "preact";
import { useContext } from "preact/hooks";
import { chance, counted } from "../../../common/wording.js";
import { cellText } from "../../../plot/format.js";
import type { ColumnOutline } from "../../answers/outline.js";
import type { Accuracy } from "../../answers/prediction.js";
import { Combobox, levelsOffer } from "../combobox.js";
import { FileChooser, useDownloads } from "../download.js";
import { Entry, Picker } from "../inputs.js";
import { Card, Chart, Loaded, pagingOf, type ViewProps } from "../parts.js";
import { entriesIn, textOfEntries } from "../place.js";
import { askView, Source, useView } from "../remote.js";
import { RowSearch } from "../rows.js";

const FIELDS = 40;
const UNKNOWN = "unknown";

interface FieldProps {
  column: ColumnOutline;
  value?: string;
  onChange(value?: string): void;
}

function Field({ column, value, onChange }: FieldProps): VNode {
  const { name, type, stops, levels, usual, modelsAbsence } = column;
  const isTyped = stops.length > 0 || /text|tags/.test(type);
  const choices = [
    ...new Set([...(levels ?? []), ...(modelsAbsence ? [""] : []), value ?? []].flat()),
  ];
  const control = isTyped ? (
    <Entry
      label={name}
      value={value ?? ""}
      placeholder={value === "" ? "missing" : `such as ${usual}`}
      onEnter={(text) => onChange(text || undefined)}
    />
  ) : levels ? (
    <Picker
      {...{ choices, value }}
      label={name}
      none={UNKNOWN}
      titleOf={(level) => level || "(missing)"}
      onPick={onChange}
    />
  ) : (
    <Combobox
      label={name}
      value={value}
      placeholder={value === "" ? "missing" : UNKNOWN}
      useOffer={levelsOffer(name)}
      onPick={onChange}
    />
  );
  return (
    <div class={value === undefined ? "known not" : "known"}>
      <span title={name}>{name}</span>
      {control}
      <button
        class="plain"
        aria-label={`Forget ${name}`}
        disabled={value === undefined}
        onClick={() => onChange()}
      >
        ×
      </button>
    </div>
  );
}

function Trial({ accuracy, target }: { accuracy: Accuracy | null; target: string }): VNode {
  if (!accuracy)
    return <p class="muted">A text, or a column of so few values, cannot be scored.</p>;
  const rounded = (error: number): string => cellText(Number(error.toPrecision(3)));
  const figures =
    "right" in accuracy
      ? [
          [chance(accuracy.right[0]), "predicted right"],
          [chance(accuracy.right[1]), "by always giving the commonest value"],
        ]
      : [
          [`${rounded(accuracy.error[0])} ${accuracy.unit ?? ""}`, "off on average"],
          [`${rounded(accuracy.error[1])} ${accuracy.unit ?? ""}`, "by always giving the median"],
          [chance(accuracy.covered), "within their 90% intervals"],
        ];
  return (
    <>
      <div class="figures">
        {figures.map(([figure, meaning]) => (
          <p>
            <strong>{figure}</strong> <span class="muted">{meaning}</span>
          </p>
        ))}
      </div>
      <p class="muted small">
        In {counted(accuracy.rows, "row")} of the table, each with its {target} hidden and its other
        cells known. The model's form was learned with these rows, so new ones may do a little
        worse.
      </p>
    </>
  );
}

function FileOfRows({ target }: { target: string }): VNode {
  const { save, busyWith, notices } = useDownloads();
  const predict = (rows: File): void =>
    save("-predicted.csv", {
      task: "question",
      name: "predict",
      options: { target },
      format: "csv",
      rows,
    });
  return (
    <Card
      title="Predict a whole file"
      subtitle={`Choose a table with these columns, and get ${target} for each of its rows, in their order.`}
      controls={
        <FileChooser isBusy={Boolean(busyWith)} onChoose={predict}>
          Choose a file…
        </FileChooser>
      }
    >
      {notices}
    </Card>
  );
}

export function Predict(props: ViewProps): VNode {
  const { place, go, outline } = props;
  const source = useContext(Source);
  const names = outline.columns.map(({ name }) => name);
  const target = names.find((name) => name === place.column) ?? names[0];
  const others = outline.columns.filter(({ name }) => name !== target);
  const known = new Map(entriesIn<string>(place.given).filter(([name]) => names.includes(name)));
  const hasRows = outline.rowCount !== undefined;
  const prediction = useView("prediction", { target, rows: [Object.fromEntries(known)] });
  const accuracy = useView("accuracy", hasRows && { target });
  const [top, more] = pagingOf(props, FIELDS);
  const set = (name: string, value?: string): void => {
    if (value === undefined) known.delete(name);
    else known.set(name, value);
    go({ given: textOfEntries(known) });
  };
  const copyRow = async (id: string): Promise<void> => {
    const { cells } = (await askView(source, "row", { id })).result;
    const filled = outline.columns.flatMap(({ name, modelsAbsence }): [string, string][] => {
      const cell = cells[outline.header.indexOf(name)];
      return cell !== "" || modelsAbsence ? [[name, cell]] : [];
    });
    go({ given: textOfEntries(new Map(filled)) });
  };
  // There is one row, so its number says nothing.
  const warnings = prediction.warnings?.map((text) =>
    text.replace(
      /^Row 1: (.*) 1 row was answered without this column .*/s,
      "$1 It is taken as unknown.",
    ),
  );
  return (
    <div class="split form">
      <Card
        title="Predict a column"
        subtitle="Fill in what you know of a row. The rest may stay unknown."
      >
        <div class="known target">
          <span>Predict</span>
          <Picker
            label="Column to predict"
            choices={names}
            value={target}
            onPick={(column) => go({ column })}
          />
        </div>
        {hasRows && (
          <RowSearch label="Copy a row" outline={outline} onPick={(id) => void copyRow(id)} />
        )}
        <div class="knowns">
          {others.slice(0, top).map((column) => (
            <Field
              key={column.name}
              column={column}
              value={known.get(column.name)}
              onChange={(value) => set(column.name, value)}
            />
          ))}
        </div>
        {more(top < others.length)}
        {known.size > 0 && (
          <div>
            <button onClick={() => go({ given: undefined })}>Clear all</button>
          </div>
        )}
      </Card>
      <div class="stack">
        <Card
          title={
            <>
              {target}: <output class="predicted">{prediction.result?.text}</output>
            </>
          }
          subtitle="The prediction, with its probability or a 90% interval."
        >
          <Loaded remote={{ ...prediction, warnings }}>
            {({ distribution, reasons }) => (
              <>
                <Chart figure={distribution} />
                {reasons && <h3>{reasons.title}</h3>}
                {reasons && <Chart figure={reasons} />}
              </>
            )}
          </Loaded>
        </Card>
        {hasRows && (
          <Card title={`How well ${target} can be predicted`}>
            <Loaded remote={accuracy}>{(accuracy) => <Trial {...{ accuracy, target }} />}</Loaded>
          </Card>
        )}
        <FileOfRows target={target} />
      </div>
    </div>
  );
}
