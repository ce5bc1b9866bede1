import { createContext } from "preact";
import { useContext, useEffect, useMemo, useRef, useState } from "preact/hooks";
import type { PlotName } from "../../plot/declarations.js";
import type { Figure } from "../../plot/figure.js";
import type { ViewName } from "../answers/declarations.js";
import type { ViewAnswer } from "../answers/index.js";
import { type Answered, type Backend, type DataRequest, UnreachableError } from "../backend.js";

const KEPT_ANSWERS = 100;
const RETRY_MS = 1000;

export interface DatasetSource {
  backend: Backend;
  dataset: string;
  /** Changes when the dataset does. */
  revision: number;
}

export const Source = createContext({} as DatasetSource);

/** The last result stays while the next is on its way. */
export interface Remote<Result> extends Partial<Answered<Result>> {
  error?: string;
  isBusy?: boolean;
}

/** So that a view which is returned to is there at once. The one used last is at the end. */
const kept = new Map<string, Answered<unknown>>();
const underWay = new Map<string, Promise<Answered<unknown>>>();

const keyOf = ({ dataset, revision }: DatasetSource, request?: DataRequest): string =>
  JSON.stringify([dataset, revision, request]);

async function answerTo(source: DatasetSource, request: DataRequest): Promise<Answered<unknown>> {
  const key = keyOf(source, request);
  const asking = underWay.get(key) ?? source.backend.data(source.dataset, request);
  underWay.set(key, asking);
  const answer = await asking.finally(() => underWay.delete(key));
  kept.set(key, answer);
  if (kept.size > KEPT_ANSWERS) kept.delete([...kept.keys()][0]);
  return answer;
}

/** For a view that is asked at a click, and not kept. */
export const askView = <Name extends ViewName>(
  { backend, dataset }: DatasetSource,
  name: Name,
  options: object,
): Promise<Answered<ViewAnswer<Name>>> =>
  backend.data(dataset, { task: "view", name, options }) as Promise<Answered<ViewAnswer<Name>>>;

/**
 * One request at a time, and then only the latest, so that a slider cannot flood the backend. One that
 * cannot reach it is made again until it does.
 */
function useRemote<Result>(request?: DataRequest): Remote<Result> {
  const source = useContext(Source);
  const key = keyOf(source, request);
  const last = useRef<Remote<unknown> & { key?: string }>({});
  const isWaiting = useRef(false);
  const [, redraw] = useState({});
  if (!request || kept.has(key)) last.current = { ...kept.get(key), key };
  useEffect(() => {
    if (!request || isWaiting.current || last.current.key === key) return;
    isWaiting.current = true;
    void answerTo(source, request)
      .then(
        (answer) => (last.current = { ...answer, key }),
        (error: Error) =>
          error instanceof UnreachableError
            ? new Promise((resolve) => setTimeout(resolve, RETRY_MS))
            : (last.current = { error: error.message, key }),
      )
      .then(() => {
        isWaiting.current = false;
        redraw({});
      });
  });
  return { ...(last.current as Remote<Result>), isBusy: last.current.key !== key };
}

export const useFigure = <Drawn extends Figure>(
  name: PlotName,
  options: object = {},
): Remote<Drawn> => useRemote({ task: "figure", name, options });

/** With `false` for its options, nothing is asked. */
export const useView = <Name extends ViewName>(
  name: Name,
  options: object | false = {},
): Remote<ViewAnswer<Name>> => useRemote(options ? { task: "view", name, options } : undefined);

/** Asks again and again while the page is visible, and afresh for another `subject`. A failure keeps the last result. */
export function usePolling<Result>(
  subject: string | undefined,
  ask: (subject: string) => Promise<Result>,
  periodMs: number,
): Remote<Result> {
  // As text, so that an answer that has not changed draws nothing anew.
  const [text, setText] = useState("{}");
  useEffect(() => {
    if (subject === undefined) return undefined;
    let isLive = true;
    let last: Remote<Result> = {};
    const poll = async (): Promise<void> => {
      if (!document.hidden || !last.result) {
        last = await ask(subject).then(
          (result) => ({ result }),
          ({ message }: Error) => ({ result: last.result, error: message }),
        );
        if (isLive) setText(JSON.stringify({ ...last, subject }));
      }
      setTimeout(() => isLive && poll(), last.error ? Math.min(periodMs, RETRY_MS) : periodMs);
    };
    void poll();
    return () => (isLive = false);
  }, [subject]);
  const polled = useMemo(() => JSON.parse(text), [text]);
  return polled.subject === subject ? polled : {};
}
