import { fingerprint } from "../../schema/survey/uniqueness.js";

/** Finds the texts that may have been added twice, among at most `capacity`, by their fingerprints. */
export class RepeatFinder {
  protected readonly held: Float64Array;
  protected heldCount = 0;

  constructor(capacity: number) {
    this.held = new Float64Array(capacity);
  }

  add(text: string): void {
    this.held[this.heldCount++] = fingerprint(text);
  }

  /**
   * A test that a repeated text passes, and hardly any other; absent when none is repeated. When
   * very many are, it knows only some of them.
   */
  suspects(): ((text: string) => boolean) | undefined {
    const repeated = new Set<number>();
    for (const prints of this.classes()) {
      prints.sort();
      for (let i = 1; i < prints.length && repeated.size < this.held.length; i++) {
        if (prints[i] === prints[i - 1]) repeated.add(prints[i]);
      }
    }
    return repeated.size > 0 ? (text) => repeated.has(fingerprint(text)) : undefined;
  }

  dispose(): void {
    this.heldCount = 0;
  }

  /** Equal fingerprints are in the same class. */
  protected *classes(): Generator<Float64Array> {
    yield this.held.subarray(0, this.heldCount);
  }
}
