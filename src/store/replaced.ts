// A fit that new rows replace is kept in the dataset's .replaced/N, as a dataset of its own.
import { mkdirSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { whileWriting } from "./errors.js";
import { namesIn } from "./folders.js";
import { ownFiles, removeDataset } from "./ownership/dataset-files.js";
import { linkOrCopy } from "./ownership/named-files.js";
import type { DatasetWriter } from "./writer.js";

export const REPLACED = ".replaced";
export const REPLACED_KEPT = 5;

/** Gives the folder that holds the dataset as it is now. Its files are hard links where they can be. */
export function setDatasetAside(writer: DatasetWriter): string {
  const { folder } = writer;
  const numbers = namesIn(join(folder, REPLACED))
    .filter((name) => /^[1-9]\d{0,8}$/.test(name))
    .map(Number)
    .sort((a, b) => b - a);
  const pathOf = (number: number): string => join(folder, REPLACED, String(number));
  const target = pathOf((numbers[0] ?? 0) + 1);
  const { root } = writer.begin();
  whileWriting(target, () => {
    for (const file of ownFiles(folder)) {
      mkdirSync(dirname(join(root, file)), { recursive: true });
      linkOrCopy(join(folder, file), join(root, file));
    }
    mkdirSync(dirname(target), { recursive: true });
    renameSync(root, target);
    numbers
      .slice(REPLACED_KEPT - 1)
      .map(pathOf)
      .forEach(removeDataset);
  });
  return target;
}
