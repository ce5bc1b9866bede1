/** The user's text as a message shows it: quoted, on one line, and cut when long. */
export function quote(cell: unknown): string {
  const text = String(cell);
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
}

/** Rounded, with commas between the thousands. */
export function whole(number: number): string {
  // `toLocaleString` takes some 10 ms to load its tables.
  return String(Math.round(number) || 0).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** A share as a whole percentage, which never rounds a possibility to 0% or 100%. */
export function chance(share: number): string {
  if (share > 0 && share < 0.005) return "<1%";
  return share < 1 && share >= 0.995 ? ">99%" : `${Math.round(100 * share)}%`;
}

/** "1 row", "2,000 rows". */
export function counted(count: number, noun: string): string {
  return `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;
}
