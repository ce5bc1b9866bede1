import { join } from "node:path";
import type { Feature } from "../model/feature.js";
import type { Sample } from "../model/sample.js";
import { whileReading } from "./errors.js";
import { FormatError } from "./format-error.js";
import { type InputFile, pathOf, readMessage, readMessages } from "./input.js";
import { writeMessage, writeMessages } from "./output.js";
import { mixtureFile, SAMPLE } from "./paths.js";
import { groupMessages, modelMessage, readKind, readPriors } from "./sample-messages.js";

/** Writes the kinds and priors alone. */
export function writeModel(path: string, sample: Sample): void {
  writeMessage("CrossCat", path, modelMessage(sample));
}

/** Writes the model and the group files into a sample's folder. */
export function writeSample(folder: string, sample: Sample): void {
  sample.kinds.forEach((kind, index) => {
    writeMessages("Group", join(folder, mixtureFile(index)), groupMessages(kind));
  });
  writeModel(join(folder, SAMPLE.model), sample);
}

/**
 * Reads a sample from its folder, or from wherever `locate` finds each of its files. With
 * `totalSize`, each kind's groups must hold that many rows.
 */
export function readSample(
  folder: string | ((file: string) => InputFile),
  features: readonly Feature[],
  totalSize?: number,
): Sample {
  const locate = typeof folder === "string" ? (file: string) => join(folder, file) : folder;
  const modelPath = locate(SAMPLE.model);
  const model = readMessage("CrossCat", modelPath);
  const { topology } = whileReading(pathOf(modelPath), () => readPriors(model, features));
  const kinds = model.kinds.map((kind, index) => {
    const path = locate(mixtureFile(index));
    return whileReading(pathOf(path), () => {
      const groups = [...readMessages("Group", path)];
      const size = groups.reduce((total, { count }) => total + count, 0);
      if (size !== (totalSize ??= size)) {
        throw new FormatError(`its groups hold ${size} rows in place of ${totalSize}`);
      }
      return readKind(kind, groups, features);
    });
  });
  return { topology, kinds };
}
