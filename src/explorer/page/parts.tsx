import type { ComponentChildren, VNode } from "preact";
import { useContext, useLayoutEffect, useRef, useState } from "preact/hooks";
import { draw } from "../../plot/charts/draw.js";
import type { Figure } from "../../plot/figure.js";
import type { Outline } from "../answers/outline.js";
import { type Go, hrefOf, type Place } from "./place.js";
import { type Remote, send, Source } from "./remote.js";

export interface ViewProps {
  place: Place;
  go: Go;
  outline: Outline;
}

interface CardProps {
  title: string;
  subtitle?: ComponentChildren;
  controls?: ComponentChildren;
  children?: ComponentChildren;
}

export function Card({ title, subtitle, controls, children }: CardProps): VNode {
  return (
    <section class="card">
      <header class="bar">
        <div class="caption">
          <h2>{title}</h2>
          {subtitle && <p>{subtitle}</p>}
        </div>
        {controls && <div class="controls">{controls}</div>}
      </header>
      {children}
    </section>
  );
}

export const Failure = ({ error }: { error?: string }): VNode | null =>
  error === undefined ? null : (
    <p class="notice" role="alert">
      {error}
    </p>
  );

export function Loaded<Result>({
  remote,
  children,
}: {
  remote: Remote<Result>;
  children(result: Result): ComponentChildren;
}): VNode {
  const { result, error, warnings = [], isBusy } = remote;
  return (
    <div class="stack" aria-busy={isBusy || (result === undefined && error === undefined)}>
      <Failure error={error} />
      {warnings.map((warning) => (
        <p class="notice">{warning}</p>
      ))}
      {result !== undefined
        ? children(result)
        : error === undefined && (
            <p class="waiting" role="status">
              Working it out…
            </p>
          )}
    </div>
  );
}

/** Draws a figure at the width that it is given. `overlay` lies on top of the drawing. */
export function Chart({
  figure,
  overlay,
}: {
  figure: Figure;
  overlay?(width: number): VNode;
}): VNode {
  const [frame, canvas] = [useRef<HTMLDivElement>(null), useRef<HTMLDivElement>(null)];
  const [width, setWidth] = useState(0);
  useLayoutEffect(() => {
    const element = frame.current as HTMLElement;
    const measure = (): void => setWidth(Math.floor(element.getBoundingClientRect().width));
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(element);
    measure();
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => {
    if (width > 0) canvas.current?.replaceChildren(draw(figure, { document, width }));
  }, [figure, width]);
  return (
    <div class="chart scroller" ref={frame}>
      <div ref={canvas} />
      {width > 0 && overlay?.(width)}
    </div>
  );
}

interface PickerProps {
  label: string;
  /** The entry that stands for no choice. */
  none?: string;
  choices: readonly string[];
  value?: string;
  onPick(choice: string | undefined): void;
}

/** Entries go by position, so that any text can be one. */
export function Picker({ label, none, choices, value, onPick }: PickerProps): VNode {
  return (
    <select
      aria-label={label}
      value={value === undefined ? -1 : choices.indexOf(value)}
      onChange={({ currentTarget }) => onPick(choices[Number(currentTarget.value)])}
    >
      {none && <option value={-1}>{none}</option>}
      {choices.map((choice, at) => (
        <option value={at}>{choice}</option>
      ))}
    </select>
  );
}

interface DownloadProps {
  route: string;
  options?: object;
  accept?: string;
  /** What follows the dataset's name in the file's. */
  suffix: string;
  primary?: boolean;
  children: string;
}

export function Download({
  route,
  options = {},
  accept,
  suffix,
  primary,
  children,
}: DownloadProps): VNode {
  const { dataset } = useContext(Source);
  const [{ isBusy, error }, setState] = useState<Remote<never>>({});
  const save = async (): Promise<void> => {
    const response = await send(
      `datasets/${encodeURIComponent(dataset)}/${route}`,
      options,
      accept,
    );
    const href = URL.createObjectURL(await response.blob());
    Object.assign(document.createElement("a"), { href, download: dataset + suffix }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  };
  const onClick = (): void => {
    if (isBusy) return;
    setState({ isBusy: true });
    save().then(
      () => setState({}),
      ({ message }: Error) => setState({ error: message }),
    );
  };
  return (
    <>
      <button class={primary ? "primary" : undefined} aria-busy={isBusy} onClick={onClick}>
        {children}
      </button>
      <Failure error={error} />
    </>
  );
}

/** A row's id, which leads to the row and those like it. */
export const rowLink =
  (place: Place) =>
  (row: string): VNode => <a href={hrefOf({ ...place, view: "similar", row })}>{row}</a>;

/** A list that grows a page at a time: its length, and the button for a list that has filled it. */
export function usePaging(page: number): [top: number, more: (shown: number) => VNode | false] {
  const [top, setTop] = useState(page);
  return [
    top,
    (shown) =>
      shown > 0 &&
      shown % page === 0 && (
        <div>
          <button onClick={() => setTop(top + page)}>Show more</button>
        </div>
      ),
  ];
}

interface EntryProps {
  label: string;
  value: string;
  /** The id of a list of suggestions. */
  list?: string;
  onEnter(value: string): void;
}

/** A text box that reports on Enter or on leaving it, and keeps what is typed until then. */
export function Entry({ label, value, list, onEnter }: EntryProps): VNode {
  const box = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => void ((box.current as HTMLInputElement).value = value), [value]);
  return (
    <input
      type="text"
      ref={box}
      aria-label={label}
      list={list}
      onChange={({ currentTarget }) => onEnter(currentTarget.value.trim())}
    />
  );
}
