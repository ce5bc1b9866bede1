import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { whole } from "../../common/wording.js";

interface PickerProps {
  label: string;
  /** The entry that stands for no choice. */
  none?: string;
  choices: readonly string[];
  /** What a choice is called, if not by itself. */
  titleOf?(choice: string): string;
  value?: string;
  onPick(choice: string | undefined): void;
}

/** Entries go by position, so that any text can be one. */
export function Picker({
  label,
  none,
  choices,
  titleOf = String,
  value,
  onPick,
}: PickerProps): VNode {
  return (
    <select
      aria-label={label}
      value={value === undefined ? -1 : choices.indexOf(value)}
      onChange={({ currentTarget }) => onPick(choices[Number(currentTarget.value)])}
    >
      {none && <option value={-1}>{none}</option>}
      {choices.map((choice, at) => (
        <option key={choice} value={at}>
          {titleOf(choice)}
        </option>
      ))}
    </select>
  );
}

interface SegmentsProps<Choice> {
  label: string;
  choices: readonly Choice[];
  chosen: Choice | undefined;
  onPick(choice: Choice): void;
}

export function Segments<Choice extends { title: string }>({
  label,
  choices,
  chosen,
  onPick,
}: SegmentsProps<Choice>): VNode {
  return (
    <div class="segments" role="group" aria-label={label}>
      {choices.map((each) => (
        <button aria-pressed={each === chosen} onClick={() => each === chosen || onPick(each)}>
          {each.title}
        </button>
      ))}
    </div>
  );
}

interface EntryProps {
  label: string;
  value: string;
  placeholder?: string;
  isInvalid?: boolean;
  onEnter(value: string): void;
}

/** A text box that reports on Enter or on leaving it, and keeps what is typed until then. */
export function Entry({ label, value, placeholder, isInvalid, onEnter }: EntryProps): VNode {
  const box = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => void ((box.current as HTMLInputElement).value = value), [value]);
  return (
    <input
      type="text"
      ref={box}
      aria-label={label}
      aria-invalid={isInvalid}
      placeholder={placeholder}
      onChange={({ currentTarget }) => onEnter(currentTarget.value.trim())}
    />
  );
}

/** A whole number as people write one, with any mark between its thousands. NaN for other text. */
export function wholeNumberIn(text = ""): number {
  const isWhole = /^(\d{1,15}|\d{1,3}([,.'\s]\d{3}){1,4})$/.test(text);
  return isWhole ? Number(text.replace(/\D/g, "")) : NaN;
}

interface CountProps {
  label: string;
  value: number;
  least: number;
  onEnter(value: string): void;
}

export function CountEntry({ label, value, least, onEnter }: CountProps): VNode {
  const [isInvalid, setIsInvalid] = useState(false);
  const enter = (text: string): void => {
    const number = wholeNumberIn(text);
    setIsInvalid(!(number >= least));
    if (number >= least) onEnter(String(number));
  };
  return (
    <label class="field">
      <span>{label}</span>
      <Entry {...{ label, isInvalid }} value={whole(value)} onEnter={enter} />
      {isInvalid && (
        <span class="hint" role="alert">
          Type a whole number of at least {least}. For now it stays {whole(value)}.
        </span>
      )}
    </label>
  );
}
