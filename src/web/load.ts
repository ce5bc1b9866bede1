// All that a page needs to ask a model. It leaves out fitting and reading tables, which are large.
import { LoomError } from "../common/errors.js";
import { type AskedFit, Session } from "../preql/session.js";
import { loadFit, type ModelFileInput } from "../runner/model-file/read.js";
import type { Model } from "../tasks/model.js";
import { portableModelOf } from "../tasks/portable-model.js";

export { LoomError };

const needsNode = (method: string, instead: string) => (): never => {
  throw new LoomError(`model.${method} works only in Node. In a browser, ${instead}.`);
};

export function webModelOf(fit: AskedFit): Model {
  const session = new Session(fit);
  const refit = "fit the table again";
  return Object.assign(
    portableModelOf(() => session),
    {
      iterate: needsNode("iterate", "give the question an array of rows"),
      save: needsNode("save", "keep the bytes of model.export()"),
      edit: needsNode("edit", refit),
      boost: needsNode("boost", refit),
    },
  );
}

export async function load(file: ModelFileInput): Promise<Model> {
  return webModelOf(await loadFit(file));
}
