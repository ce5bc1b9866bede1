import Fastify, { type FastifyError, type FastifyInstance } from "fastify";
import { LoomError } from "../common/errors.js";
import { log } from "../common/log.js";
import { didYouMean } from "../common/nearest.js";
import { hyphenated } from "../preql/declaration.js";
import { QUESTIONS } from "../preql/questions.js";
import { addAssets } from "./assets.js";
import { type Access, checkSite, checkToken } from "./guard.js";
import { type Limits, Refusal, statusOf } from "./limits.js";
import { addRoutes, type Services } from "./routes.js";

const MiB = 2 ** 20;
/** A dataset's name has up to 200 bytes, and each may be escaped. */
const LONGEST_NAME = 600;

const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy":
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "cross-origin-resource-policy": "same-origin",
  "referrer-policy": "same-origin",
  "x-content-type-options": "nosniff",
};

function failureOf(error: FastifyError | LoomError, { maxBody }: Limits): [number, string] {
  if (error instanceof LoomError) return [statusOf(error), error.message];
  if (error.code === "FST_ERR_CTP_BODY_TOO_LARGE")
    return [413, `The body is over ${maxBody} MiB. Send less, or raise the server's --max-body.`];
  if (error.statusCode && error.statusCode < 500) return [error.statusCode, error.message];
  log.error(`A request met a bug in loom.\n${error.stack}`);
  return [500, "This is a bug in loom. The server's log has the details."];
}

function noSuchRoute(method: string, url: string): Refusal {
  const [, question] = /^\/datasets\/[^/]+\/([^/?]+)(?:\?|$)/.exec(url) ?? [];
  const hint =
    question && method === "POST"
      ? didYouMean(question, Object.keys(QUESTIONS).map(hyphenated))
      : " Questions are asked with POST.";
  return new Refusal(404, `There is no route ${method} ${url}.${hint} See /openapi.json.`);
}

/** The server's routes and guards, not yet listening. */
export function createApp(services: Services, access: Access): FastifyInstance {
  const { limits, workers } = services;
  const app = Fastify({
    bodyLimit: Math.min(Math.ceil(limits.maxBody * MiB), Number.MAX_SAFE_INTEGER),
    forceCloseConnections: true,
    requestTimeout: 300_000,
    routerOptions: { maxParamLength: LONGEST_NAME },
  });
  // Bodies go to the worker threads as they came.
  app.removeAllContentTypeParsers();
  app.addContentTypeParser("*", { parseAs: "buffer" }, (_request, body, done) => done(null, body));

  app.addHook("onRequest", async ({ headers }, reply) => {
    reply.headers(HEADERS);
    checkSite(headers, access);
  });
  app.addHook("onClose", () => workers.close());
  app.setErrorHandler((error: FastifyError, _request, reply) => {
    const [status, message] = failureOf(error, limits);
    if (status === 401) reply.header("www-authenticate", "Bearer");
    return reply.status(status).send({ error: message });
  });
  app.setNotFoundHandler(({ method, url }) => {
    throw noSuchRoute(method, url);
  });

  addAssets(app);
  app.register(async (guarded) => {
    guarded.addHook("onRequest", async ({ headers }) => checkToken(headers, access));
    addRoutes(guarded, services);
  });
  return app;
}
