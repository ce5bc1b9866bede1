import * as Plot from "@observablehq/plot";
import type { Content, Figure } from "../figure.js";
import { arrangement } from "./arrangement.js";
import { explanation } from "./bars.js";
import { comparisons } from "./comparisons.js";
import { strips, waterfall } from "./contributions.js";
import { agreement, histogram, traces } from "./diagnostics.js";
import { heatmap } from "./heatmap.js";
import { crosstab, ridges, scatter } from "./pair.js";
import { predictive } from "./predictive.js";
import { COLORS, FONT, FONT_SIZE, freeform, paragraph, type Part, plain } from "./style.js";

export const SVG_NAMESPACE = "http://www.w3.org/2000/svg";
const PADDING = 20;

type Chart<Drawn> = (content: Drawn, width: number) => Part[];

const CHARTS: { [Name in Content["chart"]]: Chart<Extract<Content, { chart: Name }>> } = {
  heatmap,
  scatter,
  ridges,
  crosstab,
  predictive,
  explanation,
  waterfall,
  strips,
  histogram,
  comparisons,
  arrangement,
  traces,
  agreement,
};

export interface Canvas {
  document: Document;
  width: number;
  /** For a file: with its title, a margin and a background. A page supplies those itself. */
  standalone?: boolean;
}

function element(
  document: Document,
  name: string,
  attributes: Record<string, string | number>,
): SVGElement {
  const made = document.createElementNS(SVG_NAMESPACE, name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  return made;
}

function placed(document: Document, { inlay, ...options }: Part, x: number, y: number): SVGElement {
  const group = element(document, "g", { transform: `translate(${x},${y})` });
  const marks = [...Plot.plot({ ...options, document }).children];
  group.append(...marks.filter(({ localName }) => localName !== "style"));
  if (inlay) group.append(placed(document, inlay.part, 0, inlay.top));
  return group;
}

function headingOf({ title, subtitle }: Figure, width: number): Part[] {
  return [
    paragraph(title, width, { fontSize: 17, fontWeight: 600 }),
    paragraph(subtitle, width, { fontSize: 12.5, fill: COLORS.muted }),
    freeform(width, 10, []),
  ];
}

/** A figure as one SVG element. It is wider than asked only where it could not be read otherwise. */
export function draw(figure: Figure, { document, width, standalone }: Canvas): SVGElement {
  const padding = standalone ? PADDING : 0;
  const inner = width - 2 * padding;
  const chart = (CHARTS[figure.chart] as Chart<Content>)(figure, inner);
  let [x, y, right, bottom] = [0, 0, inner, 0];
  const groups = [...(standalone ? headingOf(figure, inner) : []), ...chart].map((part) => {
    if (x > 0 && x + part.width > right) [x, y] = [0, bottom];
    const group = placed(document, part, padding + x, padding + y);
    x += part.width;
    [right, bottom] = [Math.max(right, x), Math.max(bottom, y + part.height)];
    return group;
  });
  const size = { width: Math.ceil(right + 2 * padding), height: Math.ceil(bottom + 2 * padding) };
  const svg = element(document, "svg", {
    ...size,
    viewBox: `0 0 ${size.width} ${size.height}`,
    role: "img",
    "aria-label": plain(`${figure.title}. ${figure.subtitle}`),
    "font-family": FONT,
    "font-size": FONT_SIZE,
    "text-anchor": "middle",
    color: COLORS.ink,
    fill: "currentColor",
  });
  if (standalone) svg.append(element(document, "rect", { ...size, fill: "#fff" }));
  svg.append(...groups);
  return svg;
}
