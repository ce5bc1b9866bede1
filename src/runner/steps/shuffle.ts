import { rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Random } from "../../model/random.js";
import { readFrames } from "../../store/input.js";
import { OutputFile, writeFile } from "../../store/output.js";
import { uniqueToken } from "../../store/tokens.js";

export interface ShuffleOptions {
  rows: string;
  output: string;
  /** One number, or several, such as a seed and a sample's number. */
  seed: number | readonly number[];
  /** About how much is held at once. With the rows and the seed, it decides the order. */
  memoryBytes?: number;
}

const DEFAULT_MEMORY_BYTES = 2 ** 28;
/** What holding a message costs beyond its bytes. */
const MESSAGE_OVERHEAD = 100;
const PILE_COUNT = 32;

/**
 * Writes the messages in a uniformly random order. Those that do not fit in memory are dealt at
 * random into piles on disk, and each pile is shuffled in turn (Rao, 1961; Sandelius, 1962).
 */
function shuffleInto(
  output: OutputFile,
  messages: Generator<Uint8Array>,
  context: { random: Random; memoryBytes: number; scratch: string },
): void {
  const { random, memoryBytes, scratch } = context;
  const held: Uint8Array[] = [];
  for (let bytes = 0; bytes <= memoryBytes || held.length < 2;) {
    const { done, value } = messages.next();
    if (done) return random.shuffle(held).forEach((message) => output.writeEncodedFrame(message));
    held.push(value);
    bytes += value.length + MESSAGE_OVERHEAD;
  }
  const piles: OutputFile[] = [];
  try {
    while (piles.length < PILE_COUNT)
      piles.push(new OutputFile(join(scratch, `${piles.length}.pbs`)));
    const deal = (message: Uint8Array): void =>
      piles[random.below(PILE_COUNT)].writeEncodedFrame(message);
    held.splice(0).forEach(deal);
    for (const message of messages) deal(message);
    for (const pile of piles) pile.close();
    for (const { path } of piles) {
      shuffleInto(output, readFrames(path), { ...context, scratch: `${path}.piles` });
      rmSync(path);
    }
  } finally {
    for (const pile of piles) pile.abandon();
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Shuffles a `.pbs` file of any size, without decoding its messages. */
export function shuffle(options: ShuffleOptions): void {
  const { rows, output, seed, memoryBytes = DEFAULT_MEMORY_BYTES } = options;
  const home = output === "-" ? tmpdir() : dirname(output);
  const scratch = join(home, `.piles.${uniqueToken()}.partial`);
  const random = new Random(...[seed].flat());
  writeFile({ path: output, completes: rows }, (file) =>
    shuffleInto(file, readFrames(rows), { random, memoryBytes, scratch }),
  );
}
