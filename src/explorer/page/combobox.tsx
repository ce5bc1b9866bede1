import type { ComponentChildren, TargetedEvent, VNode } from "preact";
import { useEffect, useId, useRef, useState } from "preact/hooks";
import { chance, whole } from "../../common/wording.js";
import { matcherOf } from "../answers/matching.js";
import { useView } from "./remote.js";

const PAGE = 100;

/** What a list offers for the text that is typed. */
export interface Offer {
  total: number;
  options: { value: string; content: ComponentChildren }[];
  /** These are still the options of an earlier text. */
  isBusy?: boolean;
}

/** A hook. It is given no text while the list is closed. */
export type UseOffer = (text: string | undefined, top: number) => Offer | undefined;

interface Props {
  label: string;
  placeholder: string;
  /** Shown while nothing is being typed. */
  value?: string;
  useOffer: UseOffer;
  onPick(value: string): void;
}

/** A list that narrows as one types, and grows as one scrolls. Nothing is picked but by Enter or a click. */
export function Combobox({ label, placeholder, value = "", useOffer, onPick }: Props): VNode {
  const [text, setText] = useState<string>();
  const [[active, top], setSpan] = useState([0, PAGE]);
  const [isEntered, setIsEntered] = useState(false);
  const [id, list] = [useId(), useRef<HTMLUListElement>(null)];
  const offer = useOffer(text, top);
  const { options = [], total = 0 } = offer ?? {};
  const isOpen = text !== undefined;

  const search = (typed?: string): void => {
    setText(typed);
    setSpan([0, PAGE]);
    setIsEntered(false);
  };
  const pick = (picked: string): void => {
    search(undefined);
    onPick(picked);
  };
  const grownFor = (index: number): number =>
    index >= top - PAGE / 4 && total > top ? top + PAGE : top;
  // Enter may come before the matches do.
  useEffect(() => {
    if (!isEntered || !offer || offer.isBusy) return;
    if (options[active]) pick(options[active].value);
    else setIsEntered(false);
  });
  useEffect(
    () => list.current?.children[active]?.scrollIntoView({ block: "nearest" }),
    [active, text],
  );

  const onKeyDown = (event: KeyboardEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const next = Math.max(Math.min(active + (step ?? 0), options.length - 1), 0);
    if (step) event.preventDefault();
    if (step && !isOpen) search("");
    else if (step) setSpan([next, grownFor(next)]);
    else if (event.key === "Enter") setIsEntered(isOpen);
    else if (event.key === "Escape") search(undefined);
  };
  const onScroll = ({ currentTarget: box }: TargetedEvent<HTMLElement>): void =>
    setSpan([
      active,
      grownFor((options.length * (box.scrollTop + box.clientHeight)) / box.scrollHeight),
    ]);
  return (
    <div class="combobox">
      <input
        type="text"
        role="combobox"
        autocomplete="off"
        spellcheck={false}
        aria-label={label}
        aria-autocomplete="list"
        aria-expanded={isOpen}
        aria-controls={id}
        aria-activedescendant={isOpen && options[active] ? `${id}-${active}` : undefined}
        placeholder={value || placeholder}
        value={text ?? value}
        onFocus={({ currentTarget }) => currentTarget.select()}
        onClick={() => isOpen || search("")}
        onInput={({ currentTarget }) => search(currentTarget.value)}
        onBlur={() => search(undefined)}
        onKeyDown={onKeyDown}
      />
      {isOpen && (
        // The box keeps the focus while the list is clicked or scrolled.
        <div class="popup" onMouseDown={(event) => event.preventDefault()}>
          <ul
            id={id}
            ref={list}
            role="listbox"
            aria-label={label}
            tabIndex={-1}
            onScroll={onScroll}
          >
            {options.map((option, at) => (
              <li
                id={`${id}-${at}`}
                role="option"
                aria-selected={at === active}
                onClick={() => pick(option.value)}
              >
                {option.content}
              </li>
            ))}
          </ul>
          <p class="muted small" role="status">
            {!offer
              ? "Searching…"
              : total === 0
                ? "Nothing matches."
                : `${whole(total)} to choose from`}
          </p>
        </div>
      )}
    </div>
  );
}

/** Offers names that the page has at hand, in their own order but for how well they match. */
export const namesOffer =
  (names: readonly string[]): UseOffer =>
  (text, top) => {
    if (text === undefined) return undefined;
    const rankOf = matcherOf(text);
    const matching = names.filter((name) => rankOf(name) < Infinity);
    const best = matching.sort((a, b) => rankOf(a) - rankOf(b)).slice(0, top);
    return { total: matching.length, options: best.map((value) => ({ value, content: value })) };
  };

/** Offers all of a column's levels or words, each with its share of the rows. */
export const levelsOffer =
  (column: string): UseOffer =>
  (text, top) => {
    const { result, isBusy } = useView("levels", text !== undefined && { column, text, top });
    const options = result?.levels.map(({ level, share }) => ({
      value: level,
      content: (
        <>
          <span>{level}</span> <span class="muted">{chance(share)}</span>
        </>
      ),
    }));
    return result && options && { total: result.total, options, isBusy };
  };
