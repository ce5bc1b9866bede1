import { CLOCKS, joinDurationStyles, readDuration } from "../../table/spelling/duration.js";
import { type NumberStyle, parseQuantity } from "../../table/spelling/quantity.js";
import { unitStyleOf } from "../../table/spelling/unit.js";
import type { ColumnSpec } from "../codebook/codebook.js";
import { headerWords } from "../guess/headers.js";
import { scaleAmong } from "../guess/scales.js";
import { baseTypeOf, isNumberType } from "../types.js";

const DURATION_HEADER =
  /\b(?:duration|elapsed|race|song|lap|pace|split|length|runtime|uptime|downtime|spent|taken|wait|delay|worked|slept|hours|minutes)\b/;
const CLOCK_HEADER =
  /\b(?:start\w*|end|at|wake\w*|bed\w*|arriv\w+|depart\w*|open\w*|clos\w+|sun\w+)\b/;
const HOURS_HEADER = /\b(?:hours?|hrs?|hh|worked|sleep|slept|shift|overtime|flight)\b/;

/** How many different cells show the notation. */
const SAMPLE_SIZE = 2000;

type Notation = Pick<NumberStyle, "unit" | "duration">;

/** Whether cells such as `3:45`, which could be times of day, are durations. */
function areLengths(header: string, cells: readonly string[]): boolean {
  const beyondDay = cells.filter((cell) => /^-|^(?!24:00)(?:2[4-9]|[3-9]\d|\d{3,}):/.test(cell));
  // A few such cells are slips among times of day.
  if (beyondDay.length > cells.length / 10) return true;
  const short = cells.length < 20 ? /^[0-6]:/ : /^0?[0-6]:/;
  const seemSo = DURATION_HEADER.test(header) || cells.every((cell) => short.test(cell));
  return seemSo && !CLOCK_HEADER.test(header);
}

function durationsIn(spec: ColumnSpec, cells: readonly string[], isDeclared: boolean): Notation {
  const header = headerWords(spec.name).join(" ");
  // A timetable runs past midnight as 25:55.
  const namesHours = HOURS_HEADER.test(header) || CLOCK_HEADER.test(header);
  const isInHours = namesHours && !cells.some((cell) => /:\d\d[.,:]/.test(cell));
  const clock = CLOCKS.find((each) => each === spec.unit) ?? (isInHours ? "h:mm" : "m:ss");
  const read = cells.filter((cell) => readDuration(cell));
  const styles = read.flatMap((cell) => readDuration(cell, { clock })?.style ?? []);
  const duration = joinDurationStyles(spec.unit ? [{ units: [], clock }, ...styles] : styles);
  if (isDeclared) return { duration };
  // A count of one unit, as `7 days`, is a number with a unit.
  const isCompound = duration.iso || duration.units.length + (duration.clock ? 1 : 0) > 1;
  const isClock = duration.units.length === 0 && duration.clock && areLengths(header, read);
  return read.length > cells.length / 2 && (isCompound || isClock) ? { duration } : {};
}

function unitsIn(spec: ColumnSpec, cells: readonly string[], style: NumberStyle): Notation {
  const unit = unitStyleOf(cells, spec.unit);
  if (!unit || spec.unit !== undefined) return { unit };
  const unread = cells.filter((cell) => /\d/.test(cell) && !isRead(cell, { ...style, unit }));
  const gained = cells.filter((cell) => !isRead(cell, style) && isRead(cell, { ...style, unit }));
  // Seats and house numbers end in a capital too, and a few amounts with a word are labels.
  const areBytes = unit.base === "B" && unit.suffixes.some((suffix) => suffix !== "B");
  const areCodes = !areBytes && /^(?:[^KVWLCFG\P{Lu}]|st|nd|rd|th)$/u.test(unit.base);
  const isUsual = gained.length >= (unit.base ? cells.length / 5 : Math.min(3, cells.length));
  return !areCodes && isUsual && unread.length <= cells.length / 20 ? { unit } : {};
}

const isRead = (cell: string, style: NumberStyle): boolean =>
  !Number.isNaN(parseQuantity(cell, style));

/** The notation of a column whose numbers have a unit or a magnitude, or are durations. */
export function notationOf(
  spec: ColumnSpec,
  listed: ReadonlyMap<string, number>,
  style: NumberStyle,
): Notation {
  const type = spec.type && baseTypeOf(spec.type);
  if (spec.levels || (type && type !== "mixed" && !isNumberType(type))) return {};
  const cells = [...listed.keys()]
    .slice(0, SAMPLE_SIZE)
    .filter((cell) => !spec.labels?.includes(cell));
  if (!type && spec.unit === undefined && scaleAmong(cells)) return {};
  const isDuration = type === "duration" || CLOCKS.some((clock) => clock === spec.unit);
  const mayBeDuration = isDuration || ((!type || type === "mixed") && spec.unit === undefined);
  const durations = mayBeDuration ? durationsIn(spec, cells, isDuration) : {};
  return durations.duration ? durations : unitsIn(spec, cells, style);
}
