import { createModel, type QuestionModel } from "../preql/model.js";
import type { Session } from "../preql/session.js";
import { type ExportOptions, writeModelFile } from "../runner/model-file/write.js";

/** What a model can do wherever it runs. */
export interface PortableModel extends QuestionModel {
  /**
   * The model as the bytes of one file, which `load` opens. It holds no rows unless `withRows` is
   * set, but is not anonymous: see docs/model-file.md.
   */
  export(options?: ExportOptions): Uint8Array<ArrayBuffer>;
}

export function portableModelOf(session: () => Session): PortableModel {
  return Object.assign(createModel(session), {
    export: (options?: ExportOptions) => writeModelFile(session(), options),
  });
}
