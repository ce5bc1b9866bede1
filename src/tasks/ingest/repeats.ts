import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fingerprint } from "../../schema/survey/uniqueness.js";
import { whileWriting } from "../../store/errors.js";
import { readBytes } from "../../store/input.js";
import { writeFile } from "../../store/output.js";

/**
 * Finds the texts that may have been added twice, in constant memory: beyond `capacity`, their
 * fingerprints go to disk, and are compared one residue class at a time.
 */
export class RepeatFinder {
  private readonly held: Float64Array;
  private heldCount = 0;
  private readonly runs: string[] = [];
  private scratch?: string;

  constructor(
    private readonly scratchHome: string,
    capacity = 2 ** 20,
  ) {
    this.held = new Float64Array(capacity);
  }

  add(text: string): void {
    if (this.heldCount === this.held.length) this.spill();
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
    if (this.scratch) rmSync(this.scratch, { recursive: true, force: true });
  }

  private spill(): void {
    const { scratchHome } = this;
    this.scratch ??= whileWriting(scratchHome, () => mkdtempSync(join(scratchHome, "loom-ids-")));
    const path = join(this.scratch, String(this.runs.length));
    writeFile(path, (file) => file.copy([new Uint8Array(this.held.buffer, 0, 8 * this.heldCount)]));
    this.runs.push(path);
    this.heldCount = 0;
  }

  private *classes(): Generator<Float64Array> {
    if (this.runs.length === 0) return yield this.held.subarray(0, this.heldCount);
    this.spill();
    for (let residue = 0; residue < this.runs.length; residue++) {
      const members: number[] = [];
      for (const path of this.runs) {
        for (const print of new Float64Array(new Uint8Array(readBytes(path)).buffer)) {
          if (print % this.runs.length === residue) members.push(print);
        }
      }
      yield Float64Array.from(members);
    }
  }
}
