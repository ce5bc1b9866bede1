/** A character is predicted from at most this many before it. */
const ORDER = 4;
const ALPHABET_SIZE = 60;
/** The model learns from about this many characters. */
const MOST_CHARACTERS = 40_000;
const EDGE = "\n";

interface Followers {
  total: number;
  /** How many different characters have followed, each counted at most once. */
  variety: number;
  counts: Map<string, number>;
}

type Counts = Map<string, Followers>;

function forEachStep(text: string, visit: (before: string, next: string) => void): void {
  const padded = EDGE + text + EDGE;
  for (let at = 1; at < padded.length; at++)
    visit(padded.slice(Math.max(at - ORDER, 0), at), padded[at]);
}

function learn(counts: Counts, text: string, weight: number): Counts {
  forEachStep(text, (before, next) => {
    for (let start = before.length; start >= 0; start--) {
      const context = before.slice(start);
      let followers = counts.get(context);
      if (!followers)
        counts.set(context, (followers = { total: 0, variety: 0, counts: new Map() }));
      const count = followers.counts.get(next) ?? 0;
      followers.counts.set(next, count + weight);
      followers.total += weight;
      followers.variety += Math.min(count + weight, 1) - Math.min(count, 1);
    }
  });
  return counts;
}

/** The probability of a text whose characters are drawn at random. */
export function randomTextProbability(text: string): number {
  return Math.max((ALPHABET_SIZE / 2) ** -(text.length + 1), 1e-60);
}

/**
 * How a column's values are spelled: a character n-gram model with Witten-Bell interpolation,
 * p(c | h) = (n(h, c) + v(h) p(c | shorter h)) / (n(h) + v(h)), v(h) the variety that follows h.
 */
export class SpellingModel {
  private readonly counts: Counts = new Map();
  private readonly weights = new Map<string, number>();

  /** Each different value comes once, weighted by the probability that it is genuine. */
  constructor(values: Iterable<readonly [text: string, weight: number]>) {
    let length = 0;
    for (const [text, weight] of values) {
      if (weight < 1e-3) continue;
      if ((length += text.length) > MOST_CHARACTERS) break;
      learn(this.counts, text, weight);
      this.weights.set(text, weight);
    }
  }

  /** By the other values alone, so that none vouches for its own spelling. */
  probability(text: string, without = text): number {
    const weight = this.weights.get(without);
    const own = weight ? learn(new Map(), without, weight) : undefined;
    let product = 1;
    forEachStep(text, (before, next) => {
      let probability = 1 / ALPHABET_SIZE;
      for (let start = before.length; start >= 0; start--) {
        const context = before.slice(start);
        const [all, mine] = [this.counts.get(context), own?.get(context)];
        const total = (all?.total ?? 0) - (mine?.total ?? 0);
        if (!all || total < 1e-6) break;
        let { variety } = all;
        for (const [character, count] of mine?.counts ?? []) {
          const whole = all.counts.get(character) ?? 0;
          variety -= Math.min(whole, 1) - Math.min(whole - count, 1);
        }
        const count = (all.counts.get(next) ?? 0) - (mine?.counts.get(next) ?? 0);
        variety = Math.max(variety, 1);
        probability = (Math.max(count, 0) + variety * probability) / (total + variety);
      }
      product *= probability;
    });
    // A new value need not be like the others at all.
    return (product + randomTextProbability(text)) / 2;
  }
}
