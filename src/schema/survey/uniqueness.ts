import { hashText, mix32 } from "../../model/random.js";

/** Cells beyond this many are taken on trust; ingest checks every id. */
const CELLS_CHECKED = 1 << 20;

/** 52 bits, so that a million different cells all but never share a hash. */
function wideHash(cell: string): number {
  let other = cell.length;
  for (let index = 0; index < cell.length; index++) other = mix32(other + cell.charCodeAt(index));
  return (hashText(cell) >>> 0) * 2 ** 20 + (other >>> 12);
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
    this.hashes[this.count++] = wideHash(cell);
  }

  /** How many cells repeat an earlier one; Infinity once it was clear that many do. */
  repeats(): number {
    if (this.isHopeless) return Infinity;
    const sorted = this.hashes.subarray(0, this.count).sort();
    return sorted.reduce((sum, hash, index) => sum + (hash === sorted[index - 1] ? 1 : 0), 0);
  }
}
