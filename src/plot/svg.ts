import { DOMParser } from "linkedom";
import { type Canvas, draw, SVG_NAMESPACE } from "./charts/draw.js";
import type { Figure } from "./figure.js";

/** A figure as the text of an SVG image. An XML document escapes all that it is given. */
export function svgOf(figure: Figure, canvas: Omit<Canvas, "document">): string {
  const document = new DOMParser().parseFromString("<svg></svg>", "image/svg+xml");
  const svg = draw(figure, { ...canvas, document: document as unknown as Document });
  svg.setAttribute("xmlns", SVG_NAMESPACE);
  return svg.outerHTML;
}
