import { type Case, partFile, readRows } from "./case.js";
import { loadLibrary } from "./command.js";

/** The share of the masked reals that lie in `predict`'s 90% interval; undefined without any. */
export async function intervalCoverage(
  store: string,
  { name, folder, columns }: Case,
): Promise<number | undefined> {
  const model = await (await loadLibrary()).query(name, { store });
  const [test, masked] = [readRows(partFile(folder, "test")), readRows(partFile(folder, "masked"))];
  const hits = columns
    .filter(({ type }) => type === "real")
    .flatMap(({ name: target }) => {
      const hidden = [...test.keys()].filter((row) => test[row][target] && !masked[row][target]);
      if (hidden.length === 0) return [];
      return model
        .predict(
          hidden.map((row) => masked[row]),
          { target },
        )
        .map(({ low, high }, at) => {
          const truth = Number(test[hidden[at]][target]);
          return Number(low) <= truth && truth <= Number(high);
        });
    });
  return hits.length > 0 ? hits.filter(Boolean).length / hits.length : undefined;
}
