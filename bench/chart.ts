import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import type { Result } from "./result.js";

const PANEL = { width: 300, height: 190 };
const LEGEND_HEIGHT = 36;
const CASES_ACROSS = 2;

const MEASURES = [
  { key: "logp", label: "log probability", reverse: false },
  { key: "fillError", label: "fill error", reverse: true },
] as const;

const COLORS = {
  loom: "#0b4fd6",
  "loom-budget": "#6fa3ff",
  "loom-independent": "#2a9d8f",
  lace: "#e9a23b",
  "lace-sams": "#d1495b",
  missforest: "#666666",
};

/** Accuracy against CPU time: two panels for each case, with better always towards the top left. */
export function accuracyChart(results: Result[]): string {
  const { document } = parseHTML("<!doctype html><html></html>");
  const color = { domain: Object.keys(COLORS), range: Object.values(COLORS) };
  const cases = [...new Set(results.map((result) => result.case))];
  const across = MEASURES.length * Math.min(CASES_ACROSS, cases.length);
  const width = across * PANEL.width;
  const height = LEGEND_HEIGHT + Math.ceil(cases.length / CASES_ACROSS) * PANEL.height;

  const panels = cases.flatMap((name) =>
    MEASURES.map(({ key, label, reverse }) => {
      const points = results.filter((result) => result.case === name && result[key] !== undefined);
      const position = { x: "cpuSeconds", y: key };
      return Plot.plot({
        ...PANEL,
        document,
        color,
        marginLeft: 48,
        marginTop: 30,
        inset: 8,
        x: { type: "log", label: "CPU seconds", ticks: 3, tickFormat: "~g" },
        y: { label: `${name}: ${label}`, labelArrow: false, reverse, grid: true, ticks: 4 },
        marks: [
          Plot.line(points, { ...position, z: "family", stroke: "family" }),
          Plot.dot(points, { ...position, fill: "family", r: 4 }),
        ],
      }).outerHTML;
    }),
  );
  const families = color.domain.filter((family) => results.some((r) => r.family === family));
  const legend = Plot.plot({
    document,
    color,
    width,
    height: LEGEND_HEIGHT,
    x: { axis: null, domain: families },
    marks: [
      Plot.text(families, {
        x: Plot.identity,
        fill: Plot.identity,
        text: (family) => `● ${family}`,
        fontSize: 12,
      }),
    ],
  }).outerHTML;

  const placed = panels.map((panel, index) => {
    const x = (index % across) * PANEL.width;
    const y = LEGEND_HEIGHT + Math.floor(index / across) * PANEL.height;
    return `<g transform="translate(${x},${y})">${panel}</g>`;
  });
  const frame = `xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" color="black"`;
  return `<svg ${frame}><rect width="100%" height="100%" fill="white"/>${legend}${placed.join("")}</svg>\n`;
}
