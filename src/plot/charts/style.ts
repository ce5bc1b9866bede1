import * as Plot from "@observablehq/plot";
import { max } from "d3-array";

/** A piece of a chart. Pieces are laid out from left to right, in as many lines as they need. */
export interface Part extends Plot.PlotOptions {
  width: number;
  height: number;
  /** A piece with scales of its own, drawn within this one. */
  inlay?: { top: number; part: Part };
}

export const FONT = "Inter, system-ui, 'Segoe UI', Helvetica, Arial, sans-serif";
export const FONT_SIZE = 11;

export const COLORS = {
  ink: "#1b2433",
  muted: "#5d6879",
  rule: "#d9dee6",
  back: "#c9cfd9",
  track: "#f1f4f8",
  accent: "#2461c4",
  warm: "#d9601f",
};

export const HEAT = ["#f4f7fb", "#c9def2", "#74addd", "#2c6dbd", "#152a62"];

export function heatScale(domain: [number, number]): Plot.ScaleOptions {
  return { type: "linear", domain, range: HEAT, interpolate: "lab", clamp: true, unknown: "#fff" };
}

/** Nothing can measure text in Node, so this errs on the wide side of usual fonts. */
export function textWidth(text: string, fontSize = FONT_SIZE): number {
  let ems = 0;
  for (const letter of text)
    ems +=
      letter > "\u2e7f"
        ? 1.05
        : /[mwMW%@<>=+−]/.test(letter)
          ? 0.9
          : /[A-Z]/.test(letter)
            ? 0.7
            : /[ .,:;()ijlftr]/.test(letter)
              ? 0.36
              : 0.6;
  return ems * fontSize;
}

/** One line that XML can hold: no control characters, and no half of a surrogate pair. */
export const plain = (text: string): string => text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]+/gu, " ");

/** Cuts from the middle, since long names tend to differ at their ends. */
export function fitted(text: string, width: number, fontSize = FONT_SIZE): string {
  const letters = [...plain(text)];
  let shown = letters.join("");
  for (
    let kept = Math.min(letters.length, 200);
    kept > 1 && textWidth(shown, fontSize) > width;
    kept--
  ) {
    const tail = Math.floor(kept / 3);
    shown = `${letters.slice(0, kept - 1 - tail).join("")}…${letters.slice(letters.length - tail).join("")}`;
  }
  return shown;
}

/** The room for a column of labels. */
export function labelRoom(labels: string[], most: number, fontSize = FONT_SIZE): number {
  return Math.ceil(Math.min(max(labels, (label) => textWidth(label, fontSize)) ?? 0, most)) + 1;
}

/** A part whose marks are placed in pixels. */
export function freeform(width: number, height: number, marks: Plot.Markish[]): Part {
  return {
    width,
    height,
    margin: 0,
    x: { type: "identity", axis: null },
    y: { type: "identity", axis: null },
    marks,
  };
}

export function textAt(
  text: string,
  x: number,
  y: number,
  options: Plot.TextOptions = {},
): Plot.Markish {
  return Plot.text([[x, y]], { text: () => plain(text), textAnchor: "start", ...options });
}

export function paragraph(
  text: string,
  width: number,
  options: Plot.TextOptions & { fontSize: number },
): Part {
  const { fontSize } = options;
  const lines: string[] = [];
  for (const word of plain(text).split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length > 0 && textWidth(longer, fontSize) <= width) lines[lines.length - 1] = longer;
    else lines.push(fitted(word, width, fontSize));
  }
  const pitch = Math.round(1.45 * fontSize);
  return freeform(
    width,
    lines.length * pitch + 4,
    lines.map((line, at) => textAt(line, 0, (at + 0.5) * pitch, options)),
  );
}

/** Plot's own legends are HTML or canvas, which an SVG file cannot hold. */
export function legend(entries: [name: string, color: string][], width: number): Part {
  let [next, y] = [0, 0];
  const marks = entries.flatMap(([name, fill]) => {
    if (next > 0 && next + 16 + textWidth(name) > width) [next, y] = [0, y + 18];
    const x = next;
    next += textWidth(name) + 32;
    return [
      Plot.rect([0], { x1: x, x2: x + 11, y1: y + 7, y2: y + 18, fill, r: 2 }),
      textAt(name, x + 16, y + 12.5),
    ];
  });
  return freeform(width, y + 28, marks);
}
