/** By key. A browser may refuse a page its storage, or run out of it. */
const inMemory = new Map<string, unknown>();

/** What `keep` was last given in this tab. It may hold cells, so it is kept no longer than the tab. */
export function recall<Kept>(key: string): Kept | undefined {
  try {
    return (inMemory.get(key) ?? JSON.parse(sessionStorage.getItem(key) ?? "")) as Kept;
  } catch {
    return undefined;
  }
}

export function keep(key: string, value: unknown): void {
  inMemory.set(key, value);
  try {
    sessionStorage.setItem(key, JSON.stringify(value));
  } catch {
    // It then lasts until the page is reloaded.
  }
}
