import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { LoomError } from "../common/errors.js";
import { VIEWS } from "../explorer/answers/declarations.js";
import { PLOTS } from "../plot/declarations.js";
import { hyphenated, type Option } from "../preql/declaration.js";
import { QUESTIONS } from "../preql/questions.js";
import type { Catalog } from "./catalog.js";
import type { Job } from "./job.js";
import type { Limits } from "./limits.js";
import { openApiDocument } from "./openapi.js";
import { poolFor } from "./pool-choice.js";
import type { PoolName, Workers } from "./workers.js";

/** Clients refuse long headers. */
const WARNING_HEADER_BYTES = 6000;

type DatasetRequest = FastifyRequest<{
  Params: { dataset: string };
  Querystring: { seed?: string };
  Body?: Buffer;
}>;

export interface Services {
  catalog: Catalog;
  workers: Workers;
  limits: Limits;
}

function warningHeader(warnings: string[]): string {
  const encode = (list: string[]): string => encodeURIComponent(JSON.stringify(list));
  const shown = [...warnings];
  while (encode(shown).length > WARNING_HEADER_BYTES) shown.pop();
  const left = warnings.length - shown.length;
  return encode(
    left > 0 ? [...shown, `${left} more warnings come with an answer in JSON.`] : shown,
  );
}

function seedOf({ query: { seed = "0" } }: DatasetRequest): number {
  if (/^\d{1,15}$/.test(seed)) return Number(seed);
  throw new LoomError('"seed" takes a whole number of at least 0.');
}

/** Everything that is asked of datasets. */
export function addRoutes(app: FastifyInstance, { catalog, workers, limits }: Services): void {
  const working =
    (task: Job["task"], name: string, choose: (job: Job) => PoolName) =>
    async (request: DatasetRequest, reply: FastifyReply) => {
      const job: Job = {
        task,
        name,
        folder: task === "list" ? catalog.store : catalog.folderOf(request.params.dataset),
        body: { type: request.headers["content-type"] ?? "", bytes: request.body ?? Buffer.of() },
        accept: request.headers.accept ?? "",
        seed: seedOf(request),
        limits,
      };
      const pool = choose(job);
      const stop = new AbortController();
      // Heavy work that nobody waits for any more is dropped. Quick work is not worth a thread.
      if (pool !== "quick" && pool !== "light")
        reply.raw.once("close", () => reply.sent || stop.abort());
      const { type, body, warnings = [] } = await workers.run(pool, job, stop);
      if (warnings.length > 0) reply.header("loom-warnings", warningHeader(warnings));
      const isText = typeof body === "string" || type.startsWith("text/");
      return reply.type(isText ? `${type}; charset=utf-8` : type).send(body);
    };
  const declared = (
    path: string,
    task: Job["task"],
    name: string,
    options: Readonly<Record<string, Option>>,
  ): void => {
    app.post(
      path,
      working(task, name, (job) => poolFor(job, options)),
    );
  };

  app.get("/openapi.json", () => openApiDocument(limits));
  app.get(
    "/datasets",
    working("list", catalog.only ?? "", () => "quick"),
  );
  for (const [name, { options }] of Object.entries(QUESTIONS))
    declared(`/datasets/:dataset/${hyphenated(name)}`, "question", name, options);
  for (const [name, { options }] of Object.entries(PLOTS)) {
    declared(`/datasets/:dataset/plots/${name}`, "plot", name, options);
    declared(`/explorer/:dataset/figures/${name}`, "figure", name, options);
  }
  app.post(
    "/datasets/:dataset/report",
    working("report", "", () => "heavy"),
  );
  app.post(
    "/datasets/:dataset/query",
    working("protocol", "", () => "heavy"),
  );
  for (const [name, options] of Object.entries(VIEWS))
    declared(`/explorer/:dataset/${name}`, "view", name, options);
  declared("/explorer/:dataset/model", "model", "", {});
  app.get(
    "/explorer/:dataset/progress",
    working("progress", "", () => "quick"),
  );
}
