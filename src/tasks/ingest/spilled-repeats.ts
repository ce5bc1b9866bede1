import { mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { whileWriting } from "../../store/errors.js";
import { readBytes } from "../../store/input.js";
import { writeFile } from "../../store/output.js";
import { RepeatFinder } from "./repeats.js";

/**
 * For any number of texts, in constant memory: beyond `capacity`, their fingerprints go to disk, and
 * are compared one residue class at a time.
 */
export class SpillingRepeatFinder extends RepeatFinder {
  private readonly runs: string[] = [];
  private scratch?: string;

  constructor(
    private readonly scratchHome: string,
    capacity = 2 ** 20,
  ) {
    super(capacity);
  }

  override add(text: string): void {
    if (this.heldCount === this.held.length) this.spill();
    super.add(text);
  }

  override dispose(): void {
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

  protected override *classes(): Generator<Float64Array> {
    if (this.runs.length === 0) return yield* super.classes();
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
