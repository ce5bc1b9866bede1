import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { Outline } from "../answers/outline.js";
import type { ShownRow } from "../answers/rows.js";
import { Combobox, type UseOffer } from "./combobox.js";
import { hrefOf, type Place } from "./place.js";
import { useView } from "./remote.js";

/** A wider row shows only its marked cells and its first, until it is unfolded. */
const MOST_CELLS = 24;

export function RowName({ row: { id, name } }: { row: ShownRow }): VNode {
  const isNumber = /^\d+$/.test(id);
  if (!name) return <span>{isNumber ? `Row ${id}` : id}</span>;
  return (
    <span>
      {name} <span class="muted">{isNumber ? `#${id}` : id}</span>
    </span>
  );
}

/** A row's name, which leads to the row and those like it, with any cell of `column` marked. */
export function RowLink(props: { place: Place; row: ShownRow; column?: string }): VNode {
  const { place, row, column } = props;
  return (
    <a class="row" href={hrefOf({ dataset: place.dataset, view: "similar", row: row.id, column })}>
      <RowName row={row} />
    </a>
  );
}

export const CellText = ({ text }: { text: string | null }): VNode =>
  text ? <>{text}</> : <i class="muted">empty</i>;

interface CellsProps {
  outline: Outline;
  row: ShownRow;
  /** By column: what a marked cell shows in place of its text. */
  marks: Map<string | null, ComponentChildren>;
}

/** A row's cells under their columns' names, in as many lines as they need. */
export function RowCells({ outline: { header, idColumn }, row, marks }: CellsProps): VNode {
  const [isWhole, setIsWhole] = useState(false);
  const all = header.flatMap((name, at) =>
    name === idColumn ? [] : { name, text: row.cells[at] },
  );
  const shown = all.filter(({ name }, at) => isWhole || at < MOST_CELLS || marks.has(name));
  return (
    <dl class="cells">
      {shown.map(({ name, text }) => (
        <div class={marks.has(name) ? "marked" : undefined}>
          <dt>{name}</dt>
          <dd title={text}>{marks.get(name) ?? <CellText text={text} />}</dd>
        </div>
      ))}
      {shown.length < all.length && (
        <button class="link" onClick={() => setIsWhole(true)}>
          {all.length - shown.length} more
        </button>
      )}
    </dl>
  );
}

interface SearchProps {
  label: string;
  outline: Outline;
  onPick(id: string): void;
}

/** Finds a row by any words of its id or its texts. */
export function RowSearch({ label, outline, onPick }: SearchProps): VNode {
  const useOffer: UseOffer = (text, top) => {
    const { result, isBusy } = useView("matches", text !== undefined && { text, top });
    const options = result?.rows.map(({ row, place }) => ({
      value: row.id,
      content: (
        <>
          <RowName row={row} />{" "}
          {place !== undefined && (
            <span class="muted">
              {outline.header[place]}: {row.cells[place]}
            </span>
          )}
        </>
      ),
    }));
    return result && options && { total: result.total, options, isBusy };
  };
  return <Combobox {...{ label, useOffer, onPick }} placeholder={`${label} by id or text…`} />;
}
