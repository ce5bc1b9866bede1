import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";

/** All that the page shows, as the part of its address after `#`. But for the dataset, it is one view's. */
export type Place = Partial<
  Record<
    | "dataset"
    | "view"
    | "measure"
    | "x"
    | "y"
    | "given"
    | "column"
    | "row"
    | "top"
    | "topRows"
    | "least"
    | "count"
    | "minCount"
    | "seed"
    | "kind"
    | "sample",
    string
  >
>;

/** `replace` is for a step that the back button should pass over, such as that of a slider. */
export type Go = (change: Place, replace?: boolean) => void;

/** Browsers refuse a page that rewrites its address too often. */
const REPLACE_DELAY_MS = 150;
/** Charts get their heights in the frames after a view is drawn. */
const SETTLING_FRAMES = 20;

export function hrefOf(place: Place): string {
  return `#${new URLSearchParams(Object.entries(place).filter(([, value]) => value !== undefined))}`;
}

export function placeOf(href: string): Place {
  const place: Place = Object.fromEntries(new URLSearchParams(href.slice(1)));
  // Bookmarks may hold this address of the plain draws.
  return place.view === "simulate" ? { ...place, view: "synthesize", kind: "simulated" } : place;
}

const readPlace = (): Place => placeOf(location.hash);

function scrollOnceSettled(top: number, frames = SETTLING_FRAMES): void {
  scrollTo({ top });
  if (Math.abs(scrollY - top) > 1 && frames > 0)
    requestAnimationFrame(() => scrollOnceSettled(top, frames - 1));
}

/** The browser would scroll before the view is drawn, so the page keeps each place's offset itself. */
const offsets = new Map<string, number>();

export function usePlace(): [Place, Go] {
  const [place, setPlace] = useState(readPlace);
  const latest = useRef(place);
  const pending = useRef<{ timer: number; write(): void }>(undefined);
  const offset = useRef<number>(undefined);
  const show = (next: Place): void => {
    offsets.set(hrefOf(latest.current), scrollY);
    latest.current = next;
    setPlace(next);
  };
  const flush = (): void => {
    clearTimeout(pending.current?.timer);
    pending.current?.write();
    pending.current = undefined;
  };
  useEffect(() => {
    const follow = (): void => {
      clearTimeout(pending.current?.timer);
      pending.current = undefined;
      const next = readPlace();
      offset.current = offsets.get(hrefOf(next)) ?? 0;
      show(next);
    };
    history.scrollRestoration = "manual";
    addEventListener("hashchange", follow);
    // Before a link is followed, so that the way back leads to the last step.
    addEventListener("click", flush, true);
    return () => {
      removeEventListener("hashchange", follow);
      removeEventListener("click", flush, true);
    };
  }, []);
  useLayoutEffect(() => {
    if (offset.current !== undefined) scrollOnceSettled(offset.current);
    offset.current = undefined;
  }, [place]);
  const go: Go = (change, replace) => {
    const next = { ...latest.current, ...change };
    if (replace) {
      clearTimeout(pending.current?.timer);
      pending.current = {
        timer: window.setTimeout(flush, REPLACE_DELAY_MS),
        write: () => history.replaceState(null, "", hrefOf(next)),
      };
    } else {
      flush();
      history.pushState(null, "", hrefOf(next));
    }
    show(next);
  };
  return [place, go];
}

/** A record that the address holds as JSON. Anyone may have edited it. */
export function entriesIn<Item>(text = "{}"): [string, Item][] {
  try {
    return Object.entries<Item>(JSON.parse(text));
  } catch {
    return [];
  }
}

export const textOfEntries = (entries: Map<string, unknown>): string | undefined =>
  entries.size > 0 ? JSON.stringify(Object.fromEntries(entries)) : undefined;
