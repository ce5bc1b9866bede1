import { LoomError } from "../../common/errors.js";
import { MEDIA_TYPES } from "../../common/media-types.js";
import { hyphenated } from "../../preql/declaration.js";
import { type Backend, type FileRequest, UnreachableError } from "../backend.js";

const TOKEN = "token";

/** A token is taken out of the address, so that a copied link does not give it away. */
function takeToken(): void {
  const place = new URLSearchParams(location.hash.slice(1));
  const token = place.get(TOKEN);
  if (token === null) return;
  sessionStorage.setItem(TOKEN, token);
  place.delete(TOKEN);
  history.replaceState(null, "", `#${place}`);
}

function unreachable(): never {
  throw new UnreachableError(
    "The server does not answer. Start `loom serve` again, and this page will carry on.",
  );
}

/** A POST when there is a body. Paths are relative, so that a proxy may add a prefix. */
async function send(
  path: string,
  body?: BodyInit,
  accept: string = MEDIA_TYPES.json,
): Promise<Response> {
  const token = sessionStorage.getItem(TOKEN);
  const response = await fetch(path, {
    method: body ? "POST" : "GET",
    headers: { accept, ...(token && { authorization: `Bearer ${token}` }) },
    body,
  }).catch(unreachable);
  if (response.ok) return response;
  // What is not the server's own refusal is that of a proxy which cannot reach it.
  throw new LoomError(((await response.json().catch(unreachable)) as { error: string }).error);
}

const json = async <Answer>(path: string, options?: object): Promise<Answer> =>
  (await send(path, options && JSON.stringify(options))).json().catch(unreachable);

const own = (dataset: string): string => `explorer/${encodeURIComponent(dataset)}`;

function sendForFile(dataset: string, request: FileRequest): Promise<Response> {
  const root = `datasets/${encodeURIComponent(dataset)}`;
  if (request.task === "report") return send(`${root}/report`, "{}");
  if (request.task === "model")
    return send(`${own(dataset)}/model`, JSON.stringify(request.options));
  const form = new FormData();
  form.set("options", JSON.stringify(request.options));
  if (request.rows) form.set("rows", request.rows);
  return send(`${root}/${hyphenated(request.name)}`, form, MEDIA_TYPES[request.format]);
}

/** The backend of a page that `loom serve` has served. */
export function httpBackend(): Backend {
  takeToken();
  addEventListener("hashchange", takeToken);
  return {
    hasTerminal: true,
    datasets: () => json("datasets"),
    progress: async (dataset) => (await json<{ result: never }>(`${own(dataset)}/progress`)).result,
    data: (dataset, { task, name, options }) =>
      json(`${own(dataset)}/${task === "figure" ? "figures/" : ""}${name}`, options),
    async file(dataset, request) {
      const response = await sendForFile(dataset, request);
      const warnings = JSON.parse(
        decodeURIComponent(response.headers.get("loom-warnings") ?? "[]"),
      );
      return { result: await response.blob().catch(unreachable), warnings };
    },
  };
}
