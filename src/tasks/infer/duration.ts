const UNIT_SECONDS: Record<string, number> = { ms: 0.001, s: 1, m: 60, h: 3600, d: 86_400 };
const TERM =
  /(\d+(?:\.\d+)?|\.\d+)\s*(ms|s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:ours?)?|d(?:ays?)?)\s*/gi;

/** The seconds in "90", "30s", "1.5 min" or "1h30m"; NaN for anything else. */
export function parseDuration(duration: number | string): number {
  const text = String(duration).trim();
  if (text.replace(TERM, "") !== "") return Number(text);
  let seconds = text === "" ? NaN : 0;
  for (const [, amount, unit] of text.toLowerCase().matchAll(TERM)) {
    seconds += Number(amount) * UNIT_SECONDS[unit === "ms" ? unit : unit[0]];
  }
  return seconds;
}
