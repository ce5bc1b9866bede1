import { mix32 } from "../../model/random.js";

/** Cells beyond this many are taken on trust; ingest checks every id. */
const CELLS_CHECKED = 1 << 20;

/** 52 bits that are all but certain to differ between two texts. */
export function fingerprint(text: string): number {
  let high = 0x811c9dc5;
  let low = text.length;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    high = Math.imul(high ^ unit, 0x01000193);
    low = mix32(low + unit + 0x9e3779b9);
  }
  return (mix32(high) >>> 12) * 2 ** 32 + low;
}

/** Finds the share of a column's cells that repeat an earlier one. */
export class Uniqueness {
  private hashes = new Float64Array(64);
  private count = 0;
  private isHopeless = false;

  add(cell: string): void {
    if (this.isHopeless || this.count === CELLS_CHECKED) return;
    if (this.count === this.hashes.length) {
      this.isHopeless = this.repeats() > this.count / 8;
      if (this.isHopeless) return;
      const longer = new Float64Array(4 * this.count);
      longer.set(this.hashes);
      this.hashes = longer;
    }
    this.hashes[this.count++] = fingerprint(cell);
  }

  /** How many cells repeat an earlier one; Infinity once it was clear that many do. */
  repeats(): number {
    if (this.isHopeless) return Infinity;
    const sorted = this.hashes.subarray(0, this.count).sort();
    return sorted.reduce((sum, hash, index) => sum + (hash === sorted[index - 1] ? 1 : 0), 0);
  }
}
