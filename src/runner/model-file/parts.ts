/** Everything within plain data, at any depth, with the key that it or its list is under. */
export function* partsOf(data: unknown, key = ""): Generator<[key: string, part: unknown]> {
  yield [key, data];
  if (typeof data !== "object" || data === null || ArrayBuffer.isView(data)) return;
  for (const [own, part] of Object.entries(data))
    yield* partsOf(part, Array.isArray(data) ? key : own);
}
