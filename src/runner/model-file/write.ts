import { LoomError } from "../../common/errors.js";
import { refuseUnknown } from "../../common/options.js";
import { pack, packedTextLength } from "../../common/packed.js";
import { quote } from "../../common/wording.js";
import { Context } from "../../preql/context.js";
import { fidelityOf } from "../../preql/fidelity/fidelity.js";
import type { Session } from "../../preql/session.js";
import type { Transforms } from "../../schema/transforms.js";
import { FormatError } from "../../store/format-error.js";
import { packBoosters } from "./boosters.js";
import { checkTextLength, seal } from "./envelope.js";
import { packRows } from "./rows.js";
import { packSample } from "./samples.js";

export interface ExportOptions {
  /** Keeps the table's rows in the file, so that it answers every question. */
  withRows?: boolean;
}

/** Remarks quote cells, even those of columns that are not modelled. */
const withoutRemarks = (transforms: Transforms): Transforms => ({
  ...transforms,
  columns: transforms.columns.map((column) => ({ ...column, remarks: [] })),
});

function contentOf(session: Session, withRows: boolean): object {
  const { transforms, samples, sampleNumbers, boosters } = session.fit;
  if (withRows && !session.has("rows"))
    throw new LoomError("This model came from a file without rows, so it has none to export.");
  return {
    transforms: withRows ? transforms : withoutRemarks(transforms),
    samples: samples.map((sample, index) => packSample(sample, sampleNumbers[index])),
    boosters: boosters && packBoosters(boosters),
    // So that the file's answers warn of the same misses.
    fidelity: session.has("rows")
      ? fidelityOf(new Context(session, undefined, {}))
      : session.storedFidelity(),
    rows: withRows ? packRows(session.dataset) : undefined,
  };
}

/** The bytes of a model file. The same model always gives the same bytes. */
export function writeModelFile(
  session: Session,
  options: ExportOptions = {},
): Uint8Array<ArrayBuffer> {
  refuseUnknown(options, ["withRows"]);
  const { withRows = false } = options;
  if (typeof withRows !== "boolean")
    throw new LoomError(`withRows must be true or false, not ${quote(withRows)}.`);
  try {
    const content = pack(contentOf(session, withRows));
    checkTextLength(packedTextLength(content));
    return seal(content);
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    throw new LoomError(`This model does not fit in a model file: ${error.message}.`);
  }
}
