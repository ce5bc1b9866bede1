import type { Result } from "./result.js";

function markdownTable(header: string[], rows: string[][]): string {
  return [header, header.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.join(" | ")} |`)
    .join("\n");
}

const fixed = (value: number | undefined, digits: number): string => value?.toFixed(digits) ?? "–";

/** Queries take from a fifth of a microsecond to thousands. */
const threeFigures = (value: number): string => String(Number(value.toPrecision(3)));

function accuracyTable(results: Result[]): string {
  return markdownTable(
    ["case", "run", "log probability", "fill error", "90% coverage", "CPU s", "wall s", "peak MB"],
    results.map((result) => [
      result.case,
      result.run,
      fixed(result.logp, 3),
      fixed(result.fillError, 3),
      fixed(result.coverage, 3),
      fixed(result.cpuSeconds, 1),
      fixed(result.wallSeconds, 1),
      fixed(result.peakBytes / 1e6, 0),
    ]),
  );
}

/** For each of Lace's runs, the cheapest of loom's runs that reaches its log probability. */
export function matchRows(results: Result[]): string[][] {
  const ours = results
    .filter(({ family }) => family.startsWith("loom"))
    .sort((a, b) => a.cpuSeconds - b.cpuSeconds);
  return results
    .filter(({ family }) => family.startsWith("lace"))
    .flatMap((peer) => {
      const rivals = ours.filter((result) => result.case === peer.case);
      if (rivals.length === 0) return [];
      const match = rivals.find(({ logp = NaN }) => logp >= (peer.logp ?? NaN));
      const outcome = match
        ? [match.run, fixed(match.cpuSeconds, 1), fixed(peer.cpuSeconds / match.cpuSeconds, 1)]
        : ["none", "–", "–"];
      return [[peer.case, peer.run, fixed(peer.cpuSeconds, 1), ...outcome]];
    });
}

function queryRows(results: Result[]): string[][] {
  return results.flatMap(({ queries, ...result }) => {
    if (!queries) return [];
    const times = [queries.logp, queries.simulate, queries.impute, queries.mi];
    return [[result.case, result.run, String(queries.size), ...times.map(threeFigures)]];
  });
}

function sameSizeRows(results: Result[]): string[][] {
  return results.flatMap(({ queries: lace, loomAtSameSize: ours, ...result }) => {
    if (!lace || !ours) return [];
    const times = (["logp", "simulate", "impute", "mi"] as const).map(
      (query) =>
        `${threeFigures(ours[query])} / ${threeFigures(lace[query])} (${fixed(lace[query] / ours[query], 1)}×)`,
    );
    return [[result.case, result.run, `${ours.size} / ${lace.size}`, ...times]];
  });
}

export function markdownReport(results: Result[], { queries }: { queries: boolean }): string {
  const sections = ["## Accuracy and cost", accuracyTable(results)];
  const matches = matchRows(results);
  if (matches.length > 0) {
    const header = ["case", "Lace's run", "its CPU s", "matched by", "in CPU s", "times faster"];
    sections.push("## Time to Lace's log probability", markdownTable(header, matches));
  }
  if (queries) {
    const header = [
      "case",
      "run",
      "size",
      "logp, a row",
      "simulate, a row",
      "impute, a cell",
      "mi, a pair",
    ];
    sections.push(
      "## Queries",
      "CPU microseconds. Size is the groups of each column's kind, summed over columns and samples.",
      markdownTable(header, queryRows(results)),
      "## Queries on models of the same size",
      "Loom / Lace's most accurate run, and how many times as fast loom is.",
      markdownTable(header, sameSizeRows(results)),
    );
  }
  return `${sections.join("\n\n")}\n`;
}
