import { useEffect, useState } from "preact/hooks";

/** All that the page shows, as the part of its address after `#`. */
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
    | "count"
    | "seed"
    | "sample",
    string
  >
>;

/** `replace` is for a step that the back button should pass over, such as that of a slider. */
export type Go = (change: Place, replace?: boolean) => void;

const TOKEN = "token";
/** Browsers refuse a page that rewrites its address too often. */
const REPLACE_DELAY_MS = 150;

export function hrefOf(place: Place): string {
  return `#${new URLSearchParams(Object.entries(place).filter(([, value]) => value !== undefined))}`;
}

export const token = (): string | null => sessionStorage.getItem(TOKEN);

/** A token is taken out of the address, so that a copied link does not give it away. */
function readPlace(): Place {
  const { [TOKEN]: offered, ...place } = Object.fromEntries(
    new URLSearchParams(location.hash.slice(1)),
  );
  if (offered !== undefined) {
    sessionStorage.setItem(TOKEN, offered);
    history.replaceState(null, "", hrefOf(place));
  }
  return place;
}

let pending: number | undefined;

export function usePlace(): [Place, Go] {
  const [place, setPlace] = useState(readPlace);
  useEffect(() => {
    const follow = (): void => {
      clearTimeout(pending);
      setPlace(readPlace());
    };
    addEventListener("hashchange", follow);
    return () => removeEventListener("hashchange", follow);
  }, []);
  const go: Go = (change, replace) => {
    const next = { ...place, ...change };
    clearTimeout(pending);
    if (replace)
      pending = window.setTimeout(
        () => history.replaceState(null, "", hrefOf(next)),
        REPLACE_DELAY_MS,
      );
    else history.pushState(null, "", hrefOf(next));
    setPlace(next);
  };
  return [place, go];
}
