import { DAY } from "../../common/time.js";
import { formatDate, formatInstant, parseDate } from "../../table/spelling/date.js";
import type { Alternatives, Outcome, Target, Value } from "../codec.js";
import { LevelIndex } from "../levels.js";
import { type GatedCoding, layersOf } from "../transforms.js";
import {
  codeFinder,
  type Coder,
  type CoderContext,
  codesEvent,
  isWithin,
  type Limit,
  mapLimit,
  type Present,
  quantityReader,
} from "./coder.js";
import type { NumberCoder } from "./number.js";

/** What tells one sort of gate from another. */
interface Gate {
  /** The code under which the inner coder applies. */
  open: number;
  /** What each other code stands for. */
  closed: Map<number, Value>;
  codeOf(cell: Present): number;
}

function gatedCoder(featureId: number, gate: Gate, inner: Coder): Coder {
  const openGate = { featureId, value: gate.open };
  const opened = (event: Alternatives): Alternatives => event.map((all) => [openGate, ...all]);
  return {
    featureIds: [featureId, ...inner.featureIds],
    write(cell, row) {
      row[featureId] = gate.codeOf(cell);
      if (row[featureId] === gate.open) inner.write(cell, row);
    },
    isObserved: (row) =>
      row[featureId] === gate.open ? inner.isObserved(row) : !Number.isNaN(row[featureId]),
    read: (row) =>
      row[featureId] === gate.open ? inner.read(row) : (gate.closed.get(row[featureId]) ?? null),
    format(value) {
      const label = gate.closed.get(gate.codeOf(value));
      return typeof label === "string" ? label : inner.format(value);
    },
    logJacobian: (row) => (row[featureId] === gate.open ? (inner.logJacobian?.(row) ?? 0) : 0),
    among(cells) {
      const inside = cells.filter((cell) => gate.codeOf(cell) === gate.open);
      const codes = cells.map(gate.codeOf).filter((code) => code !== gate.open);
      return [...codesEvent(featureId, codes), ...opened(inner.among(inside))];
    },
    within: (low, high) => opened(inner.within(low, high)),
    target(given) {
      const { outcomes, numeric, words } = inner.target(given);
      const closed = Array.from(gate.closed, ([code, value]): Outcome => {
        return { value, cells: [{ featureId, value: code }], ...(value === 0 && { position: 0 }) };
      });
      const inside = outcomes.map((each) => ({ ...each, cells: [openGate, ...each.cells] }));
      const target: Target = { outcomes: [...inside, ...closed] };
      if (numeric) target.numeric = { ...numeric, gate: [openGate, ...numeric.gate] };
      if (words) target.words = { ...words, gate: [openGate, ...words.gate] };
      return target;
    },
  };
}

/** The column's codec closes this gate, as a coder meets no missing cells. */
export function optionalCoder(coding: GatedCoding, inner: Coder, context: CoderContext): Coder {
  const gate = { open: 1, closed: new Map([[0, null]]), codeOf: () => 1 };
  return gatedCoder(context.idOf(coding.feature), gate, inner);
}

export function mixedCoder(coding: GatedCoding, inner: Coder, context: CoderContext): Coder {
  const { feature, labels = [] } = coding;
  const index = new LevelIndex(labels);
  const gate: Gate = {
    open: 0,
    closed: new Map(labels.map((label, position) => [position + 1, label])),
    codeOf: (cell) => (index.codeOf(String(cell)) ?? -1) + 1,
  };
  return gatedCoder(context.idOf(feature), gate, inner);
}

/** Missing-value codes and wild cells, known by their value however it is spelled. */
export function codedCoder(coding: GatedCoding, inner: Coder, context: CoderContext): Coder {
  const { labels = [], spreads } = coding;
  const featureId = context.idOf(coding.feature);
  const [read, [layer]] = [quantityReader(coding), layersOf(coding).slice(-1)];
  const values = labels.map((label): Value => {
    if (layer.form !== "date") return read(label);
    const instant = parseDate(label, layer.style);
    if (layer.style.zone || Number.isNaN(instant)) return label;
    return instant % DAY === 0 ? formatDate(instant, layer.style) : formatInstant(instant);
  });
  const find = codeFinder(coding);
  const codeOf = (cell: Present): number => find(cell) + 1;
  const closed = new Map(values.map((value, at) => [at + 1, value]));
  const gated = gatedCoder(featureId, { open: 0, closed, codeOf }, inner);
  return {
    ...gated,
    logJacobian: (row) =>
      (gated.logJacobian?.(row) ?? 0) - Math.log(spreads?.[row[featureId] - 1] ?? 1),
  };
}

export function sparseCoder(coding: GatedCoding, inner: NumberCoder, context: CoderContext): Coder {
  const featureId = context.idOf(coding.feature);
  const codeOf = (cell: Present): number => (inner.numberOf(cell) === 0 ? 0 : 1);
  const gated = gatedCoder(featureId, { open: 1, closed: new Map([[0, 0]]), codeOf }, inner);
  return {
    ...gated,
    within(low?: Limit, high?: Limit) {
      const hasZero = isWithin(0, mapLimit(low, inner.numberOf), mapLimit(high, inner.numberOf));
      return [...codesEvent(featureId, hasZero ? [0] : []), ...gated.within(low, high)];
    },
  };
}
