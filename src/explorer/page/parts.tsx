import type { ComponentChildren, VNode } from "preact";
import { useContext, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import { draw } from "../../plot/charts/draw.js";
import type { Figure } from "../../plot/figure.js";
import { withCode } from "../../plot/page/trust.js";
import { OTHER_LEVEL } from "../../schema/levels.js";
import type { Outline } from "../answers/outline.js";
import { forPage } from "./advice.js";
import type { Go, Place } from "./place.js";
import { type Remote, Source } from "./remote.js";

export interface ViewProps {
  place: Place;
  go: Go;
  outline: Outline;
}

interface CardProps {
  title: ComponentChildren;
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

/** Warnings and an error, in the page's own terms. */
export function Notices({
  warnings = [],
  error,
  controls,
}: Pick<Remote<never>, "warnings" | "error"> & { controls?: [RegExp, string][] }): VNode {
  const hasTerminal = useContext(Source).backend?.hasTerminal ?? false;
  const worded = (message: string): ComponentChildren =>
    withCode(forPage(message, hasTerminal, controls));
  return (
    <>
      {error !== undefined && (
        <p class="notice failure" role="alert">
          {worded(error)}
        </p>
      )}
      {warnings.map((warning) => (
        <p class="notice">{worded(warning)}</p>
      ))}
    </>
  );
}

export function Loaded<Result>({
  remote,
  waiting = "Working it out…",
  children,
}: {
  remote: Remote<Result>;
  waiting?: string;
  children(result: Result): ComponentChildren;
}): VNode {
  const { result, error, isBusy } = remote;
  const hasOther = useMemo(() => JSON.stringify(result ?? "").includes(OTHER_LEVEL), [result]);
  return (
    <div class="stack" aria-busy={isBusy}>
      <Notices {...remote} />
      {result !== undefined
        ? children(result)
        : error === undefined && (
            <p class="waiting" role="status">
              {waiting}
            </p>
          )}
      {hasOther && (
        <p class="muted small">
          <code>{OTHER_LEVEL}</code> stands for any value that its column has not had so far. The
          model expects new ones where many values come only once.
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

/**
 * A list that grows a page at a time: its length, and the button for a list that has more. The length
 * is in the address, so that the way back finds the list as it was left.
 */
export function pagingOf(
  { place, go }: Pick<ViewProps, "place" | "go">,
  page: number,
  key: "top" | "topRows" = "top",
): [top: number, more: (hasMore: boolean) => VNode | false] {
  const top = Math.max(Math.floor(Number(place[key])) || 0, page);
  return [
    top,
    (hasMore) =>
      hasMore && (
        <div>
          <button onClick={() => go({ [key]: String(top + page) }, true)}>Show more</button>
        </div>
      ),
  ];
}

/** The second click of two would hit whatever the first has moved under the pointer. */
export function ignoreDoubleClicks(): () => void {
  const ignore = (event: MouseEvent): void => {
    if (event.detail < 2 || !(event.target as Element).closest("button, a, label, summary")) return;
    event.preventDefault();
    event.stopPropagation();
  };
  addEventListener("click", ignore, true);
  return () => removeEventListener("click", ignore, true);
}
