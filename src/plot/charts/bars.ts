import * as Plot from "@observablehq/plot";

import type { Explanation } from "../figure.js";
import { fixed } from "../format.js";
import { COLORS, fitted, freeform, labelRoom, type Part, plain } from "./style.js";

const GAP = 8;

/** Labelled rows of horizontal bars, in pixels, with a figure at the end of each row. */
export class BarRows {
  private readonly left: number;
  private readonly length: number;

  constructor(
    private readonly rows: { label: string; note: string }[],
    private readonly box: { width: number; top: number; pitch: number; greatest: number },
  ) {
    const { width } = box;
    this.left =
      labelRoom(
        rows.map(({ label }) => label),
        Math.min(0.42 * width, 260),
      ) + GAP;
    this.length =
      width -
      this.left -
      labelRoom(
        rows.map(({ note }) => note),
        0.35 * width,
      ) -
      GAP;
  }

  readonly x = (value: number): number =>
    this.left + (this.length * value) / (this.box.greatest || 1);
  readonly y = (row: number): number => this.box.top + (row + 0.5) * this.box.pitch;

  bars(values: number[], fill: string, thickness: number): Plot.Markish {
    return Plot.rect(values, {
      x1: this.left,
      x2: this.x,
      y1: (_, row) => this.y(row) - thickness / 2,
      y2: (_, row) => this.y(row) + thickness / 2,
      fill,
      rx2: 1.5,
    });
  }

  texts(): Plot.Markish {
    const { rows, left, length, box } = this;
    const y = (_: unknown, row: number): number => this.y(row);
    const noteRoom = box.width - left - length - GAP;
    return [
      Plot.text(rows, {
        x: left - GAP,
        y,
        text: ({ label }) => fitted(label, left - GAP),
        title: ({ label }) => plain(label),
        textAnchor: "end",
      }),
      Plot.text(rows, {
        x: left + length + GAP,
        y,
        text: ({ note }) => fitted(note, noteRoom),
        textAnchor: "start",
        fill: COLORS.muted,
      }),
    ];
  }
}

export function explanation({ bars }: Explanation, width: number): Part[] {
  const shifts = bars.map(({ shift }) => shift);
  const box = { width, top: 4, pitch: 28, greatest: 1 };
  const rows = new BarRows(
    bars.map(({ condition, shift, without }) => ({
      label: condition,
      note: `${fixed(shift)} → ${without}`,
    })),
    box,
  );
  const track = rows.bars(
    shifts.map(() => box.greatest),
    COLORS.track,
    16,
  );
  return [
    freeform(width, bars.length * box.pitch + 8, [
      track,
      rows.bars(shifts, COLORS.accent, 16),
      rows.texts(),
    ]),
  ];
}
