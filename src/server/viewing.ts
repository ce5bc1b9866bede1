import { MEDIA_TYPES } from "../common/media-types.js";
import { reportAssets } from "../common/node/report-assets.js";
import { type ViewName, VIEWS } from "../explorer/answers/declarations.js";
import { answerView } from "../explorer/answers/index.js";
import { type PlotName, plotOf } from "../plot/declarations.js";
import { figureOf } from "../plot/figures/index.js";
import type { Session } from "../preql/session.js";
import { writeModelFile } from "../runner/model-file/write.js";
import { loadFiles } from "../tasks/ask-files.js";
import { inputOf, jsonInput } from "./input.js";
import type { Job, ResponseContent } from "./job.js";
import { checkCounts } from "./limits.js";
import { progressOf } from "./progress.js";

const json = (result: unknown, warnings: string[] = []): ResponseContent => ({
  type: MEDIA_TYPES.json,
  body: JSON.stringify({ result, warnings }),
});

type Plotted = ReturnType<typeof figureOf> & { warnings: string[] };

async function plotted(session: Session, job: Job): Promise<Plotted> {
  const name = job.name as PlotName;
  const { options } = plotOf(name);
  const input = await inputOf(job.body, options);
  checkCounts(options, input, job.limits);
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(message);
  const files = await loadFiles(session, options, input, onWarning);
  const compute = (): Plotted => ({
    ...figureOf(session, name, input, { onWarning }, files),
    warnings,
  });
  // Only the usual form of each plot is kept, as there is no end to the others. Logs go on growing.
  const isUsual = Object.keys(input).length === 0 && name !== "trace";
  return isUsual ? session.cached(`figure ${name}`, compute) : compute();
}

export async function figure(session: Session, job: Job): Promise<ResponseContent> {
  const { figure, warnings } = await plotted(session, job);
  return json(figure, warnings);
}

export async function plot(session: Session, job: Job): Promise<ResponseContent> {
  const { figure, width, warnings } = await plotted(session, job);
  const { svgOf } = await import("../plot/svg.js");
  return { type: MEDIA_TYPES.svg, body: svgOf(figure, { width, standalone: true }), warnings };
}

export async function report(session: Session): Promise<ResponseContent> {
  const { reportOf } = await import("../plot/report/report.js");
  return { type: MEDIA_TYPES.html, body: reportOf(session, reportAssets()) };
}

export function view(session: Session, job: Job): ResponseContent {
  const name = job.name as ViewName;
  const input = jsonInput(job.body);
  checkCounts(VIEWS[name], input, job.limits);
  const { result, warnings } = answerView(session, name, input);
  return json(result, warnings);
}

export const model = (session: Session, { body }: Job): ResponseContent => ({
  type: "application/octet-stream",
  body: writeModelFile(session, jsonInput(body)),
});

export const progress = ({ folder }: Job): ResponseContent => json(progressOf(folder));
