// Zeroed arrays for short-lived statistics. An array with a buffer of its own costs V8 about half a
// microsecond to make and free, and one cut from a shared slab a fifth of that. Anything that is
// kept for long, or sent to another thread, should be copied out, or it holds its whole slab.

const SLAB_BYTES = 2 ** 16;
/** V8 keeps arrays up to this size on its own heap, which is quicker still. */
const SMALL_BYTES = 64;

let slab = new ArrayBuffer(0);
let used = SLAB_BYTES;

function fits(bytes: number): boolean {
  return bytes > SMALL_BYTES && bytes <= SLAB_BYTES / 4;
}

/** The offset of unused room in `slab`, which may be a new one. */
function reserve(bytes: number): number {
  if (used + bytes > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    used = 0;
  }
  const offset = used;
  used += (bytes + 7) & ~7;
  return offset;
}

export function float64s(length: number): Float64Array {
  if (!fits(8 * length)) return new Float64Array(length);
  const offset = reserve(8 * length);
  return new Float64Array(slab, offset, length);
}

export function uint32s(length: number): Uint32Array {
  if (!fits(4 * length)) return new Uint32Array(length);
  const offset = reserve(4 * length);
  return new Uint32Array(slab, offset, length);
}

export function int32s(length: number): Int32Array {
  if (!fits(4 * length)) return new Int32Array(length);
  const offset = reserve(4 * length);
  return new Int32Array(slab, offset, length);
}
