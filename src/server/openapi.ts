import { MEDIA_TYPES } from "../common/media-types.js";
import { packageVersion } from "../common/node/version.js";
import { type PlotName, plotOf, PLOTS } from "../plot/declarations.js";
import { type Declaration, hyphenated, optionsOf } from "../preql/declaration.js";
import { QUESTION_TOPICS } from "../preql/questions.js";
import { TABLE_FORMATS } from "./job.js";
import type { Limits } from "./limits.js";
import {
  listOf,
  named,
  objectOf,
  optionsSchema,
  resultSchema,
  type Schema,
  SHARED_SCHEMAS,
  TEXT,
} from "./schemas.js";

type Contents = Record<string, { schema?: Schema }>;
type Route = [path: string, item: object];

const DATASET = { name: "dataset", in: "path", required: true, schema: TEXT };
const SEED = { name: "seed", in: "query", schema: { type: "integer", minimum: 0, default: 0 } };
const COUNT = { type: ["integer", "null"] };
const LISTING = { name: TEXT, rows: COUNT, columns: COUNT, samples: COUNT, edits: COUNT };

const json = (schema: Schema): Contents => ({ [MEDIA_TYPES.json]: { schema } });

function responses(content: Contents): object {
  return {
    200: { description: "The answer", content },
    default: { description: "A refusal, with its remedy", content: json(named("Error")) },
  };
}

function requestOf(question: Pick<Declaration, "options">, limits: Limits): Contents {
  const options = optionsOf(question);
  const files = Object.keys(options).filter((name) => options[name].kind === "rows");
  const inJson = json(optionsSchema(options, limits));
  if (files.length === 0) return inJson;
  const others = Object.entries(options).filter(([name]) => !files.includes(name));
  const parts = {
    options: optionsSchema(Object.fromEntries(others), limits),
    ...Object.fromEntries(files.map((name) => [name, { ...TEXT, format: "binary" }])),
  };
  return { ...inJson, [MEDIA_TYPES.form]: { schema: objectOf(parts, []) } };
}

function answerOf({ result, resultWith = {} }: Declaration): Contents {
  const variants = Object.entries(resultWith).map(([names, variant]) => ({
    ...resultSchema(variant),
    title: `With ${names.replace(" ", " and ")}`,
  }));
  const isReport = result.shape === "report";
  const answer = {
    result: { anyOf: [resultSchema(result), ...variants] },
    columns: listOf(TEXT),
    warnings: listOf(TEXT),
    ...(isReport && { text: TEXT }),
  };
  const files = isReport ? [] : TABLE_FORMATS.map((format) => [MEDIA_TYPES[format], {}]);
  return { ...json(objectOf(answer, Object.keys(answer))), ...Object.fromEntries(files) };
}

function questionRoutes(limits: Limits): Route[] {
  return Object.entries(QUESTION_TOPICS).flatMap(([topic, questions]) =>
    Object.entries(questions).map(([name, question]): Route => {
      const post = {
        operationId: name,
        tags: [topic],
        summary: question.summary,
        description: question.description,
        requestBody: { content: requestOf(question, limits) },
        responses: responses(answerOf(question)),
      };
      return [`/datasets/{dataset}/${hyphenated(name)}`, { parameters: [DATASET], post }];
    }),
  );
}

function plotRoutes(limits: Limits): Route[] {
  return (Object.keys(PLOTS) as PlotName[]).map((name) => {
    const plot = plotOf(name);
    const post = {
      operationId: `plot-${name}`,
      tags: ["Plots"],
      summary: plot.summary,
      requestBody: { content: requestOf(plot, limits) },
      responses: responses({ [MEDIA_TYPES.svg]: {} }),
    };
    return [`/datasets/{dataset}/plots/${name}`, { parameters: [DATASET], post }];
  });
}

const OTHER_ROUTES = {
  "/datasets": {
    get: {
      operationId: "list",
      summary: "The datasets on offer",
      responses: responses(json(listOf(objectOf({ ...LISTING, written: TEXT }, ["name"])))),
    },
  },
  "/datasets/{dataset}/report": {
    parameters: [DATASET],
    post: {
      operationId: "report",
      summary: "One self-contained page about the dataset",
      responses: responses({ [MEDIA_TYPES.html]: {} }),
    },
  },
  "/datasets/{dataset}/query": {
    parameters: [DATASET, SEED],
    post: {
      operationId: "query",
      summary: "Loom's protobuf protocol: a stream of requests in, a stream of responses out",
      requestBody: { content: { [MEDIA_TYPES.protobuf]: {} } },
      responses: responses({ [MEDIA_TYPES.protobuf]: {} }),
    },
  },
};

export function openApiDocument(limits: Limits): object {
  const { maxBody, maxCount, maxCells, timeout } = limits;
  return {
    openapi: "3.1.0",
    info: {
      title: "loom",
      version: packageVersion(),
      description: `A request may have a body of ${maxBody} MiB and counts up to ${maxCount}, take ${timeout} s, and be answered with ${maxCells} cells.`,
    },
    security: [{}, { token: [] }],
    paths: {
      ...OTHER_ROUTES,
      ...Object.fromEntries([...questionRoutes(limits), ...plotRoutes(limits)]),
    },
    components: {
      schemas: SHARED_SCHEMAS,
      securitySchemes: { token: { type: "http", scheme: "bearer" } },
    },
  };
}
