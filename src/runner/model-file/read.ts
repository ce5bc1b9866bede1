import * as v from "valibot";
import { LoomError } from "../../common/errors.js";
import { unpack } from "../../common/packed.js";
import { printable } from "../../common/printable.js";
import { datasetOf } from "../../dataset/dataset.js";
import type { Fidelity } from "../../dataset/fidelity.js";
import { ask } from "../../preql/ask.js";
import type { QuestionName } from "../../preql/questions.js";
import type { Input } from "../../preql/resolve.js";
import { type AskedFit, Session } from "../../preql/session.js";
import type { Transforms } from "../../schema/transforms.js";
import { demand, FormatError } from "../../store/format-error.js";
import { unpackBoosters } from "./boosters.js";
import { CONTENT } from "./content.js";
import { unseal } from "./envelope.js";
import { unpackAssignments, unpackRows } from "./rows.js";
import { unpackSamples } from "./samples.js";

export { isModelFile } from "./envelope.js";

/** A `File`, a `Blob` and the `Response` of `fetch` all have `arrayBuffer`. */
export type ModelFileInput = Uint8Array | ArrayBuffer | { arrayBuffer(): Promise<ArrayBuffer> };

function fitOf(content: Uint8Array): AskedFit {
  const data = unpack(content);
  const { issues } = v.safeParse(CONTENT, data, { abortEarly: true });
  if (issues) throw new FormatError(`its ${v.getDotPath(issues[0]) ?? "content"} is malformed`);
  // As it was written, since parsing would put the keys in another order.
  const { samples: packed, boosters, rows, ...plain } = data as v.InferOutput<typeof CONTENT>;
  const transforms = plain.transforms as unknown as Transforms;
  const samples = unpackSamples(packed, transforms.features);
  const sampleNumbers = packed.map(({ number }) => number);
  demand(new Set(sampleNumbers).size === samples.length, "two samples have one number");
  const extras = {
    boosters: boosters && unpackBoosters(boosters),
    storedFidelity: () => plain.fidelity as Fidelity | undefined,
  };
  if (!rows)
    return { transforms, features: transforms.features, samples, sampleNumbers, ...extras };
  const table = unpackRows(rows, transforms);
  const assigned = samples.map((sample, index) => ({
    sample,
    assignments: unpackAssignments(rows, sample, index),
  }));
  return { ...datasetOf(table, assigned, sampleNumbers), ...extras };
}

/** Draws a row, scores it and consults each booster, to meet now any parts that do not go together. */
function rehearse(fit: AskedFit): void {
  const session = new Session(fit);
  const { columns } = session.codec;
  if (columns.length === 0) return;
  const settings = { spelled: true, onWarning: () => undefined };
  // A question that is refused in words will be so again, and others may still be answered.
  const tryToAsk = (name: QuestionName, input: Input): unknown => {
    try {
      return ask(session, name, input, settings);
    } catch (error) {
      if (error instanceof LoomError) return undefined;
      throw error;
    }
  };
  const rows = tryToAsk("simulate", { count: 1, seed: 0 }) ?? [{}];
  tryToAsk("logp", { rows });
  for (const [column, { booster }] of fit.boosters?.trials ?? [])
    if (booster) tryToAsk("predict", { rows, target: columns[column].name });
}

/** A model file's fit. `source` names the file in errors. */
export function readModelFile(file: Uint8Array, source = "The file given"): AskedFit {
  const refusal = (error: unknown): LoomError => {
    const fault = error instanceof FormatError ? error.message : "its parts do not go together";
    const message = `${source} is damaged: ${printable(fault)}. Fetch or export it again.`;
    return new LoomError(message, { cause: error });
  };
  let content: Uint8Array | undefined;
  try {
    content = unseal(file, source);
    const fit = fitOf(content);
    rehearse(fit);
    return { ...fit, modelFile: source };
  } catch (error) {
    // A file of another sort, or of a later format, is not damaged.
    const isForeign = !content && error instanceof LoomError && !(error instanceof FormatError);
    throw isForeign ? error : refusal(error);
  }
}

export async function loadFit(file: ModelFileInput): Promise<AskedFit> {
  if (ArrayBuffer.isView(file))
    return readModelFile(new Uint8Array(file.buffer, file.byteOffset, file.byteLength));
  if (file instanceof ArrayBuffer) return readModelFile(new Uint8Array(file));
  if (typeof file?.arrayBuffer !== "function") {
    throw new LoomError(
      "load takes the bytes of a model file, a File, or a response: `await load(await fetch(url))`.",
    );
  }
  const { name, url, ok, status } = file as Partial<File & Response>;
  if (ok === false)
    throw new LoomError(`${url || "The server"} answered ${status}, not a model file.`);
  return readModelFile(new Uint8Array(await file.arrayBuffer()), name || url || undefined);
}
