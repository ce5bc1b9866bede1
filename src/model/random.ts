/** Scrambles 32 bits one-to-one (the finaliser of MurmurHash3). */
export function mix32(value: number): number {
  let bits = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
  return (bits ^ (bits >>> 16)) >>> 0;
}

/** FNV-1a over UTF-16 code units. */
export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}

/** Seeded random numbers: xoshiro128** (Blackman and Vigna). */
export class Random {
  /** The whole state; copy it to save or restore the stream. */
  readonly state = new Int32Array(4);

  /** Each list of whole numbers, such as (seed, sample), starts a stream of its own. */
  constructor(...seeds: number[]) {
    for (let word = 0; word < 4; word++) {
      let hash = mix32(Math.imul(word + 1, 0x9e3779b9));
      for (const seed of seeds) {
        hash = mix32(hash + (seed >>> 0) + 0x7f4a7c15);
        hash = mix32(hash ^ Math.floor(seed / 2 ** 32));
      }
      this.state[word] = hash;
    }
  }

  uint32(): number {
    const state = this.state;
    const scaled = Math.imul(state[1], 5);
    const result = Math.imul((scaled << 7) | (scaled >>> 25), 9);
    const shifted = state[1] << 9;
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = (state[3] << 11) | (state[3] >>> 21);
    return result >>> 0;
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    return ((this.uint32() >>> 6) * 2 ** 26 + (this.uint32() >>> 6) + 0.5) / 2 ** 52;
  }

  /** A whole number from 0 to `count` − 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Standard normal, by Marsaglia's polar method. */
  normal(): number {
    for (;;) {
      const x = 2 * this.uniform() - 1;
      const y = 2 * this.uniform() - 1;
      const radius = x * x + y * y;
      if (radius < 1) return x * Math.sqrt((-2 * Math.log(radius)) / radius);
    }
  }

  /** Gamma with rate 1 (Marsaglia and Tsang, 2000). Never 0, however small the shape. */
  gamma(shape: number): number {
    if (shape < 1) return Math.max(this.gamma(shape + 1) * this.uniform() ** (1 / shape), 1e-300);
    const offset = shape - 1 / 3;
    const spread = 1 / Math.sqrt(9 * offset);
    for (;;) {
      const x = this.normal();
      const root = 1 + spread * x;
      if (root <= 0) continue;
      const cube = root * root * root;
      const u = this.uniform();
      if (u < 1 - 0.0331 * x * x * x * x) return offset * cube;
      if (Math.log(u) < (x * x) / 2 + offset * (1 - cube + Math.log(cube))) return offset * cube;
    }
  }

  beta(alpha: number, beta: number): number {
    const first = this.gamma(alpha);
    return first / (first + this.gamma(beta));
  }

  /** Large means are cut down by the gamma waiting time of many events at once (Knuth, 3.4.1). */
  poisson(mean: number): number {
    if (mean > 1e15) return Math.round(mean + Math.sqrt(mean) * this.normal());
    let events = 0;
    let remaining = mean;
    while (remaining > 24) {
      const many = Math.floor(0.875 * remaining);
      const wait = this.gamma(many);
      if (wait > remaining) return events + this.binomial(many - 1, remaining / wait);
      events += many;
      remaining -= wait;
    }
    const limit = Math.exp(-remaining);
    for (let product = this.uniform(); product > limit; product *= this.uniform()) events++;
    return events;
  }

  /** Many trials are halved at their median, which is a beta draw (Knuth, 3.4.1). */
  binomial(trials: number, chance: number): number {
    if (trials > 24) {
      const lower = Math.floor(trials / 2) + 1;
      const median = this.beta(lower, trials + 1 - lower);
      return median > chance
        ? this.binomial(lower - 1, chance / median)
        : lower + this.binomial(trials - lower, (chance - median) / (1 - median));
    }
    let successes = 0;
    for (let trial = 0; trial < trials; trial++) if (this.uniform() < chance) successes++;
    return successes;
  }

  /** An index, in proportion to weights that need not sum to 1. */
  choose(weights: ArrayLike<number>): number {
    let total = 0;
    for (let i = 0; i < weights.length; i++) total += weights[i];
    let remaining = total * this.uniform();
    let last = 0;
    for (let i = 0; i < weights.length; i++) {
      if (weights[i] > 0) last = i;
      remaining -= weights[i];
      if (remaining < 0) break;
    }
    return last;
  }

  /** An index, in proportion to the exponentials of `logWeights`. */
  chooseByLog(logWeights: ArrayLike<number>): number {
    let peak = -Infinity;
    for (let i = 0; i < logWeights.length; i++) if (logWeights[i] > peak) peak = logWeights[i];
    return this.choose(Array.from(logWeights, (logWeight) => Math.exp(logWeight - peak)));
  }

  /** Fisher-Yates, in place. */
  shuffle<Items extends { length: number; [index: number]: unknown }>(items: Items): Items {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      const item = items[i];
      items[i] = items[j];
      items[j] = item;
    }
    return items;
  }
}
