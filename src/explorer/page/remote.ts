import { createContext } from "preact";
import { useContext, useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { PlotName } from "../../plot/declarations.js";
import type { Figure } from "../../plot/figure.js";
import type { ViewName } from "../answers/declarations.js";
import type { ViewAnswer } from "../answers/index.js";
import { token } from "./place.js";

/** The dataset in view, and a number that changes when it does on disk. */
export const Source = createContext({ dataset: "", revision: 0 });

/** The last result stays while the next is on its way. */
export interface Remote<Result> {
  result?: Result;
  warnings?: string[];
  error?: string;
  isBusy?: boolean;
}

/** A POST when there are options. Paths are relative, so that a proxy may add a prefix. */
export async function send(
  path: string,
  options?: object,
  accept = "application/json",
): Promise<Response> {
  const response = await fetch(path, {
    method: options ? "POST" : "GET",
    headers: { accept, ...(token() && { authorization: `Bearer ${token()}` }) },
    body: options && JSON.stringify(options),
  }).catch(() => {
    throw new Error("The server does not answer. Is `loom serve` still running?");
  });
  if (!response.ok) throw new Error(((await response.json()) as { error: string }).error);
  return response;
}

async function fetchRemote<Result>(path: string, options?: object): Promise<Remote<Result>> {
  try {
    const answer = await (await send(path, options)).json();
    return Array.isArray(answer) ? { result: answer as Result } : answer;
  } catch (error) {
    return { error: (error as Error).message };
  }
}

/** One request at a time, and then only the latest, so that a slider cannot flood the server. */
function useRemote<Result>(root: string, route: string, options: object): Remote<Result> {
  const { dataset, revision } = useContext(Source);
  const path = `${root}/${encodeURIComponent(dataset)}/${route}`;
  const key = JSON.stringify([path, options, revision]);
  const [answered, setAnswered] = useState<Remote<Result> & { key?: string }>({});
  const isWaiting = useRef(false);
  useEffect(() => {
    if (isWaiting.current || answered.key === key) return;
    isWaiting.current = true;
    void fetchRemote<Result>(path, options).then((remote) => {
      isWaiting.current = false;
      setAnswered({ ...remote, key });
    });
  });
  return { ...answered, isBusy: answered.key !== key };
}

export const useQuestion = <Result>(name: string, options: object = {}): Remote<Result> =>
  useRemote("datasets", name, options);

export const useFigure = <Drawn extends Figure>(
  name: PlotName,
  options: object = {},
): Remote<Drawn> => useRemote("explorer", `figures/${name}`, options);

export const useView = <Name extends ViewName>(
  name: Name,
  options: object = {},
): Remote<ViewAnswer<Name>> => useRemote("explorer", name, options);

/** Asks again and again while the page is visible. A failure keeps the last result. */
export function usePolling<Result>(path: string, periodMs: number): Remote<Result> {
  const [text, setText] = useState("{}");
  useEffect(() => {
    let isLive = true;
    let last: Remote<Result> = {};
    const poll = async (): Promise<void> => {
      if (!document.hidden || !last.result) {
        last = { result: last.result, ...(await fetchRemote<Result>(path)) };
        // As text, so that an answer that has not changed draws nothing anew.
        setText(JSON.stringify(last));
      }
      setTimeout(() => isLive && poll(), periodMs);
    };
    void poll();
    return () => (isLive = false);
  }, [path]);
  return useMemo(() => JSON.parse(text), [text]);
}
