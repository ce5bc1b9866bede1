import { LoomError } from "../common/errors.js";
import { MEDIA_TYPES } from "../common/media-types.js";
import { isRecord } from "../preql/conditions.js";
import type { Option } from "../preql/declaration.js";
import type { RequestBody } from "./job.js";

type Input = Record<string, unknown>;

export const isForm = ({ type }: RequestBody): boolean =>
  type.toLowerCase().startsWith(MEDIA_TYPES.form);

function parseOptions(text: string): Input {
  let input: unknown;
  try {
    input = text.trim() === "" ? {} : JSON.parse(text);
  } catch (error) {
    throw new LoomError(`The options are not valid JSON: ${(error as Error).message}.`);
  }
  if (isRecord(input)) return input;
  throw new LoomError('The options must be a JSON object, as in { "target": "species" }.');
}

export const jsonInput = ({ bytes }: RequestBody): Input =>
  parseOptions(new TextDecoder().decode(bytes));

/** The part `options` holds JSON. Each other part is the file of an option that takes rows. */
async function formInput(
  body: RequestBody,
  options: Readonly<Record<string, Option>>,
): Promise<Input> {
  const form = await new Response(body.bytes as BodyInit, {
    headers: { "content-type": body.type },
  })
    .formData()
    .catch(() => {
      throw new LoomError(`The body is not valid ${MEDIA_TYPES.form}.`);
    });
  const stated = form.get("options") ?? "";
  const input = parseOptions(typeof stated === "string" ? stated : await stated.text());
  for (const [name, part] of form) {
    if (name === "options") continue;
    if (!Object.hasOwn(options, name) || options[name].kind !== "rows") {
      throw new LoomError(
        `The part ${JSON.stringify(name)} is not an option that takes rows. Put all others in the part "options", as JSON.`,
      );
    }
    input[name] = new Uint8Array(await new Blob([part]).arrayBuffer());
  }
  return input;
}

/** A request's options. Rows come as records or as a file's bytes, and never as a path. */
export async function inputOf(
  body: RequestBody,
  options: Readonly<Record<string, Option>>,
): Promise<Input> {
  const input = isForm(body) ? await formInput(body, options) : jsonInput(body);
  for (const [name, { kind }] of Object.entries(options)) {
    if (kind !== "rows" || typeof input[name] !== "string") continue;
    throw new LoomError(
      `"${name}" takes a list of objects, or a file sent as a part of a form. A server reads no paths.`,
    );
  }
  return input;
}
