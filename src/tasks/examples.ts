import { LoomError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { packageFile } from "../common/node/package-file.js";

export interface Example {
  file: string;
  about: string;
  /** Commands that show something of it. */
  questions: string[];
}

export const EXAMPLES = {
  penguins: {
    file: "penguins.csv",
    about: "344 penguins of three species (Kristen Gorman and Palmer Station LTER; CC0)",
    questions: [
      "loom predict penguins --target species --given flipper_length_mm=215",
      "loom surprisal penguins --top 5",
      "loom simulate penguins -n 5 --given island=Dream",
    ],
  },
  birdstrikes: {
    file: "birdstrikes.csv.gz",
    about: "10,000 collisions of aircraft with wildlife (US FAA; public domain)",
    questions: [
      "loom predict birdstrikes --target damage --given wildlife_size=Large",
      "loom surprisal birdstrikes --top 5",
      "loom depprob birdstrikes",
    ],
  },
} satisfies Record<string, Example>;

export type ExampleName = keyof typeof EXAMPLES;

export function findExample(name: string): Example {
  if (Object.hasOwn(EXAMPLES, name)) return EXAMPLES[name as ExampleName];
  const advice = didYouMean(name, Object.keys(EXAMPLES));
  throw new LoomError(`There is no example ${JSON.stringify(name)}.${advice}`);
}

/** The path of a table that comes with loom: `await fit(examplePath("penguins"))`. */
export function examplePath(name: ExampleName): string {
  return packageFile(`data/examples/${findExample(name).file}`);
}
