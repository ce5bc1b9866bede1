import { LoomError } from "./errors.js";
import { connectToParent } from "./host.js";

/** An error loses its class between threads, so a LoomError travels as its message. */
export type ThreadMessage<Reply> =
  { fraction: number } | { reply: Reply } | { refusal: string } | { bug: unknown };

const REPORT_PERIOD_MS = 50;

/** In a worker: answers the requests of its `Thread`. `report` gets through even if `answer` never yields. */
export function serveThread<Request, Reply>(
  answer: (request: Request, report: (fraction: number) => void) => Reply | Promise<Reply>,
): void {
  let reported = -Infinity;
  const report = (fraction: number): void => {
    if (performance.now() - reported < REPORT_PERIOD_MS) return;
    reported = performance.now();
    post({ fraction });
  };
  const post: (message: ThreadMessage<Reply>) => void = connectToParent(async (request) => {
    try {
      post({ reply: await answer(request as Request, report) });
    } catch (error) {
      post(error instanceof LoomError ? { refusal: error.message } : { bug: error });
    }
  });
}
