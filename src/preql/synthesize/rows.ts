/** The endless stream of synthetic rows, as readings: drawn, corrected, mended and vetted. */
import { greatest } from "d3-array";
import { LoomError } from "../../common/errors.js";
import { quote, whole } from "../../common/wording.js";
import { Random } from "../../model/random.js";
import type { Value } from "../../schema/codec.js";
import { Context } from "../context.js";
import { Given } from "../given.js";
import { rulesOf } from "../table-rules.js";
import { NUMBER, WITHHELD } from "./cells.js";
import { Corrections } from "./corrections.js";
import { demandsOf } from "./demands.js";
import type { DrawnBatch } from "./inputs.js";
import { Mender } from "./mender.js";
import { mixtureDrawer } from "./mixture-rows.js";
import type { RealTable } from "./real-table.js";

/** A batch's size goes by the table's width alone, so fewer rows are the beginning of more. */
const BATCH = { cells: 2 ** 16, least: 256, most: 4096 };
/** After this many draws in a row have failed, none is expected to pass. */
const MOST_FAILURES = 10_000;
/** The user hears of it if more than this share of the first batch is turned down for one reason. */
const NOTABLE_SHARE = 0.25;

/** Moves a row's drawn dates together by whole days into their ranges, which keeps hours and gaps. */
function bringDatesIn(table: RealTable, dates: readonly number[], row: Value[]): void {
  let shift = 0;
  for (const at of dates) {
    const [{ pool, reader } = {}, days] = [table.columns[at], row[at]];
    if (!pool || typeof days !== "number" || reader?.scale !== "date") continue;
    const more = pool.shiftInto(days + shift);
    shift += more > 0 ? Math.ceil(more) : Math.floor(more);
  }
  for (const at of dates) {
    const [{ pool, reader } = {}, days] = [table.columns[at], row[at]];
    if (!pool || typeof days !== "number") continue;
    let moved = reader?.scale === "date" ? days + shift : days;
    moved += pool.shiftInto(moved);
    row[at] = Math.min(Math.max(moved === days ? days : pool.recorded(moved), pool.low), pool.high);
  }
}

export function* syntheticRows(
  context: Context,
  table: RealTable,
  given: Given,
  seed: number,
): Generator<Value[], never> {
  const { session, codec, sampleNumbers, warnings } = context;
  const { columns, k } = table;
  const typed = new Context(session, sampleNumbers, { onWarning() {} });
  const demands = demandsOf(context, table, given);
  const draw = mixtureDrawer(typed, table, given);
  const random = new Random(seed, 0);
  const { rules, sample } = rulesOf(session);
  const mender = new Mender(rules, sample, table, demands, random);
  const kept = new Set(
    [...demands].flatMap(([at, { reading }]) =>
      reading !== undefined || columns[at]?.drawn ? at : [],
    ),
  );
  const corrections = session.cached(
    `corrections ${k} ${sampleNumbers} ${[...kept].sort()}`,
    () => new Corrections(table, mixtureDrawer(typed, table, new Given(codec)), kept),
  );
  const dates = columns.flatMap((column, at) => (column?.isDate && !kept.has(at) ? at : []));

  /** Why the row cannot be given out, with the remedy. */
  const faultOf = (batch: DrawnBatch, position: number, row: Value[]): string | undefined => {
    for (const [at, { text, isMet }] of demands) {
      if (batch.columns[at].codes[position] === WITHHELD || !columns[at]?.allows(row[at]))
        return `met ${text} only with a value that fewer than ${k} real rows reach. Widen the condition, or lower --min-count`;
      if (!isMet(row[at])) return `failed to meet ${text}. Widen the condition`;
    }
    const broken = mender.mend(row);
    if (broken) {
      const remedy = `${broken.isDeclared ? "remove" : "veto"} the rule in the codebook`;
      const first = demands.size > 0 ? "Change the conditions" : "Lower --min-count";
      return `broke the rule ${quote(broken.text)} beyond repair. ${first}, or ${remedy}`;
    }
    if (!table.isRareRow(row)) return undefined;
    return `equalled a row that the real table has fewer than ${k} times. Lower --min-count, if such rows may be shown`;
  };

  const size = Math.ceil(Math.min(Math.max(BATCH.cells / columns.length, BATCH.least), BATCH.most));
  const faults = new Map<string, number>();
  const commonestFault = (): [string, number] => greatest(faults, ([, count]) => count) ?? ["", 0];
  for (let [failures, isFirst] = [0, true]; ; isFirst = false) {
    const batch = draw(size, random);
    for (const [at, { reading }] of demands) {
      if (reading === undefined) continue;
      const { codes, numbers } = batch.columns[at];
      codes.fill(columns[at]?.codeOf(reading) ?? WITHHELD);
      numbers.fill(codes[0] === NUMBER ? Number(reading) : NaN);
    }
    corrections.apply(batch, random);
    const chances = corrections.critic?.(batch);
    const passed: Value[][] = [];
    for (let position = 0; position < size; position++) {
      if (chances && random.uniform() > chances[position]) continue;
      const row = table.readingsAt(batch.columns, position);
      bringDatesIn(table, dates, row);
      const fault = faultOf(batch, position, row);
      if (fault) faults.set(fault, (faults.get(fault) ?? 0) + 1);
      else passed.push(row);
    }
    failures = passed.length > 0 ? 0 : failures + size;
    const [fault, count] = commonestFault();
    if (failures >= MOST_FAILURES) {
      const subject = demands.size > 0 ? `No row can have ${given}` : "No row can be made";
      throw new LoomError(`${subject}: ${whole(failures)} draws failed, and most ${fault}.`);
    }
    if (isFirst && passed.length > 0 && count > NOTABLE_SHARE * size) {
      const share = `${whole((100 * count) / size)}%`;
      warnings.add(
        `The rows may be skewed: ${share} of the draws were left out, as they ${fault}.`,
      );
    }
    yield* passed;
  }
}
