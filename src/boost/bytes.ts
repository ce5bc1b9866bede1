// A booster as bytes: the length of a JSON text as a uint32, that text, and then the typed arrays that
// it refers to. Each starts at a multiple of 8, and all is little-endian.
import type { Booster } from "./booster.js";

const ARRAYS = { Uint8Array, Int16Array, Int32Array, Float32Array, Float64Array };

/** Stands for a typed array in the JSON. `start` counts bytes from the first array. */
interface ArrayPlace {
  array: keyof typeof ARRAYS;
  start: number;
  bytes: number;
}

const aligned = (offset: number): number => 8 * Math.ceil(offset / 8);

export function boosterToBytes(booster: Booster): Uint8Array {
  const arrays: [start: number, content: Uint8Array][] = [];
  let end = 0;
  const json = JSON.stringify(booster, (_, value: unknown) => {
    if (!ArrayBuffer.isView(value)) return value;
    const [start, bytes] = [aligned(end), value.byteLength];
    arrays.push([start, new Uint8Array(value.buffer, value.byteOffset, bytes)]);
    end = start + bytes;
    return { array: value.constructor.name, start, bytes };
  });
  const text = new TextEncoder().encode(json);
  const first = aligned(4 + text.length);
  const all = new Uint8Array(first + end);
  new DataView(all.buffer).setUint32(0, text.length, true);
  all.set(text, 4);
  for (const [start, content] of arrays) all.set(content, first + start);
  return all;
}

export function boosterFromBytes(bytes: Uint8Array): Booster {
  const { buffer } = new Uint8Array(bytes);
  const length = new DataView(buffer).getUint32(0, true);
  const arrayAt = ({ array, start, bytes }: ArrayPlace): ArrayBufferView =>
    new ARRAYS[array](buffer, aligned(4 + length) + start, bytes / ARRAYS[array].BYTES_PER_ELEMENT);
  return JSON.parse(new TextDecoder().decode(bytes.subarray(4, 4 + length)), (_, value) =>
    Object.hasOwn(ARRAYS, value?.array) ? arrayAt(value) : value,
  );
}
