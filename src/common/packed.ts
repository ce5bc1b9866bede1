// Plain data as bytes: the length of a JSON text as a uint32, that text, and then the typed arrays
// that it refers to. Each starts at a multiple of 8, and all is little-endian.
const ARRAYS = {
  Int8Array,
  Uint8Array,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
};

/** Stands for a typed array in the JSON. `start` counts bytes from the first array. */
interface ArrayPlace {
  array: keyof typeof ARRAYS;
  start: number;
  bytes: number;
}

const aligned = (offset: number): number => 8 * Math.ceil(offset / 8);

export function pack(data: object): Uint8Array<ArrayBuffer> {
  const arrays: [start: number, content: Uint8Array][] = [];
  let end = 0;
  // `value` has been through any toJSON, as that of Node's Buffer.
  const json = JSON.stringify(data, function (this: Record<string, unknown>, key, value: unknown) {
    const own = this[key];
    if (!ArrayBuffer.isView(own)) return value;
    const [start, bytes] = [aligned(end), own.byteLength];
    arrays.push([start, new Uint8Array(own.buffer, own.byteOffset, bytes)]);
    end = start + bytes;
    return { array: (own as Uint8Array)[Symbol.toStringTag], start, bytes };
  });
  const text = new TextEncoder().encode(json);
  const first = aligned(4 + text.length);
  const all = new Uint8Array(first + end);
  new DataView(all.buffer).setUint32(0, text.length, true);
  all.set(text, 4);
  for (const [start, content] of arrays) all.set(content, first + start);
  return all;
}

/** The number of bytes of JSON in packed data. */
export const packedTextLength = ({ buffer, byteOffset, length }: Uint8Array): number =>
  new DataView(buffer, byteOffset, length).getUint32(0, true);

/** The arrays lie in `packed`'s own memory if it is aligned. They may not overlap, nor reach beyond it. */
export function unpack(packed: Uint8Array): unknown {
  const bytes = packed.byteOffset % 8 === 0 ? packed : new Uint8Array(packed);
  const length = packedTextLength(bytes);
  const first = aligned(4 + length);
  let end = 0;
  const arrayAt = ({ array, start, bytes: size }: ArrayPlace): ArrayBufferView => {
    const count = size / ARRAYS[array].BYTES_PER_ELEMENT;
    const isWhole = Number.isInteger(start) && Number.isInteger(count);
    if (!isWhole || start < end || first + (end = start + size) > bytes.length)
      throw new RangeError("an array is out of its place");
    return new ARRAYS[array](bytes.buffer as ArrayBuffer, bytes.byteOffset + first + start, count);
  };
  return JSON.parse(new TextDecoder().decode(bytes.subarray(4, 4 + length)), (_, value) =>
    Object.hasOwn(ARRAYS, value?.array) ? arrayAt(value) : value,
  );
}
