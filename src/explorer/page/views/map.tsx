import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { gridOf } from "../../../plot/charts/heatmap.js";
import type { Heatmap } from "../../../plot/figure.js";
import { fixed } from "../../../plot/format.js";

type Spot = [across: number, down: number];

const ARROWS: Partial<Record<string, Spot>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const LEAP = 10;

const inPixels = (box: Record<string, number>): Record<string, string> =>
  Object.fromEntries(Object.entries(box).map(([side, length]) => [side, `${length}px`]));

interface Props {
  map: Heatmap;
  width: number;
  pair: string[];
  onPick(x: string, y: string, isStep: boolean): void;
}

/** Lies over a heat map's cells, and picks a pair by pointer or by arrow keys. */
export function MapCursor({ map, width, pair, onPick }: Props): VNode {
  const { names, values } = map;
  const { left, top, cell } = gridOf(map, width);
  const [hovered, setHovered] = useState<Spot>();
  const marker = useRef<HTMLDivElement>(null);
  const chosen = pair.map((name) => names.indexOf(name)) as Spot;
  const clamped = (spot: Spot): Spot =>
    spot.map((at) => Math.min(Math.max(at, 0), names.length - 1)) as Spot;
  const spotOf = ({ offsetX, offsetY }: MouseEvent): Spot =>
    clamped([Math.floor(offsetX / cell), Math.floor(offsetY / cell)]);
  const pick = ([x, y]: Spot, isStep = false): void => onPick(names[x], names[y], isStep);
  const onKeyDown = (event: KeyboardEvent): void => {
    const arrow = ARROWS[event.key];
    if (!arrow || event.altKey || event.metaKey) return;
    event.preventDefault();
    const stride = event.shiftKey ? LEAP : 1;
    setHovered(undefined);
    pick(clamped([chosen[0] + stride * arrow[0], chosen[1] + stride * arrow[1]]), true);
  };
  useEffect(() => {
    if (marker.current?.parentElement?.matches(":focus-visible"))
      marker.current.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, chosen);
  const side = names.length * cell;
  const boxOf = ([x, y]: Spot): Record<string, number> => ({
    left: x * cell,
    top: y * cell,
    width: cell,
    height: cell,
  });
  const tipOf = ([x, y]: Spot): VNode => (
    <>
      <div class="guide" style={inPixels({ ...boxOf([0, y]), width: side })} />
      <div class="guide" style={inPixels({ ...boxOf([x, 0]), height: side })} />
      <div
        class="tip"
        style={{
          ...inPixels({ left: (x + 0.5) * cell, top: y * cell - 6 }),
          translate: `${(-100 * (x + 0.5)) / names.length}% -100%`,
        }}
      >
        {names[y]} and {names[x]} <b>{values[y][x] === null ? "" : fixed(values[y][x])}</b>
      </div>
    </>
  );
  return (
    <div
      class="cursor"
      role="application"
      aria-label="Map of columns. Arrow keys choose a pair; with Shift, they go ten at a time."
      tabIndex={0}
      style={inPixels({ left, top, width: side, height: side })}
      onKeyDown={onKeyDown}
      onClick={(event) => pick(spotOf(event))}
      onPointerMove={(event) => setHovered(spotOf(event))}
      onPointerLeave={() => setHovered(undefined)}
    >
      {hovered && tipOf(hovered)}
      {!chosen.includes(-1) && <div class="chosen" ref={marker} style={inPixels(boxOf(chosen))} />}
    </div>
  );
}
