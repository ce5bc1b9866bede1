import { LoomError } from "../../common/errors.js";
import { didYouMean } from "../../common/nearest.js";
import type { TaskControl } from "../../common/progress.js";
import { quote } from "../../common/wording.js";
import { splitMissing } from "../../table/spelling/missing.js";
import { settleSpellings } from "../../table/spelling/settle.js";
import type { Table } from "../../table/table.js";
import { gatherRemarks } from "../describe.js";
import type { FeatureList } from "../feature-list.js";
import { ColumnFit } from "../fit/column.js";
import { namesCodes } from "../guess/headers.js";
import type { ColumnTransform } from "../transforms.js";
import { baseTypeOf, type Guess, isModelled } from "../types.js";
import { visitBatches, visitRows } from "./pass.js";
import { type Profile, profileOf } from "./profile.js";
import { type SchemaOptions, specsOf } from "./specs.js";
import { CellTally } from "./tally.js";

/** The first pass. */
export async function profileTable(
  table: Table,
  options: SchemaOptions & TaskControl,
): Promise<{ profiles: Profile[]; rowCount: number }> {
  const specs = specsOf(table, options);
  const lacksId = specs.every(({ type }) => type !== "id");
  const { general, byColumn } = splitMissing(table.hints.missing, table.columns);
  for (const [, name] of general.map((text) => /^(.+)=./.exec(text) ?? [])) {
    const hint = name && didYouMean(name, table.columns);
    if (hint) throw new LoomError(`--missing: ${table.name} has no column ${quote(name)}.${hint}`);
  }
  const tallies = specs.map((spec) => {
    const own = byColumn.get(spec.name);
    if (own) spec.missing = [...(spec.missing ?? []), ...own];
    const values = [...(spec.levels ?? []), ...(spec.labels ?? [])];
    const missing = general.filter((cell) => !values.includes(cell));
    const hasLevels = spec.type ? spec.type.endsWith("categorical") : namesCodes(spec.name);
    return new CellTally(
      [...missing, ...(spec.missing ?? [])],
      lacksId && spec.type === undefined,
      hasLevels,
    );
  });
  const rowCount = await visitBatches(table, options, ({ rows }) => {
    // Column by column, so that one tally at a time is in the processor's cache.
    tallies.forEach((tally, index) => {
      // Nothing is guessed or fitted of a declared id, whose cells all differ and are slow to weigh.
      if (specs[index].type === "id" && specs[index].weights === undefined) return;
      for (let row = 0; row < rows.length; row++) tally.add(rows[row][index]);
    });
  });
  const surveys = settleSpellings(
    { columns: table.columns, hints: { ...table.hints, missing: general } },
    tallies.map((tally) => tally.finish()),
  );
  const profiles = specs.map((spec, index) => profileOf(spec, tallies[index], surveys[index]));
  // A typed file's durations reach us in ISO 8601, which its user has never seen.
  for (const { number } of table.hints.declared ? profiles.map((each) => each.spelling) : [])
    if (number.duration?.iso) number.duration = { units: [], clock: "h:mm:ss" };
  return { rowCount, profiles };
}

/** Gives each column its type, declared or guessed, and its coding. Reads the rows again if it must. */
export async function fitColumns(
  table: Table,
  profiles: readonly Profile[],
  guess: (profile: Profile) => Guess,
  features: FeatureList,
  control: TaskControl,
): Promise<{ columns: ColumnTransform[]; warnings: string[] }> {
  const fits: { fit: ColumnFit; profile: Profile }[] = [];
  const columns = profiles.map((profile) => {
    const { name, spec } = profile;
    const { type, why }: Guess = spec.type ? { type: baseTypeOf(spec.type) } : guess(profile);
    const column: ColumnTransform = {
      name,
      type,
      remarks: why ? [why] : [],
      ...(spec.notes && { notes: spec.notes }),
    };
    if (why && profile.present === 0) column.awaits = "guess";
    if (!isModelled(type)) return column;
    if (spec.optional || (spec.type && spec.type !== type)) column.type = `optional_${type}`;
    fits.push({ fit: new ColumnFit(column, type, profile, features, table.hints), profile });
    return column;
  });
  const waiting = fits.flatMap(({ fit, profile }) =>
    fit.needsRows ? [{ fit, index: table.columns.indexOf(profile.name) }] : [],
  );
  if (waiting.length > 0) {
    await visitRows(table, control, (cells, where) => {
      for (const { fit, index } of waiting) fit.add(cells[index], where);
    });
  }
  for (const { fit } of fits) fit.finish();
  const said = fits.flatMap(({ fit, profile }) =>
    fit.warnings.map((text) => [profile.name, text] as const),
  );
  return {
    columns,
    warnings: [...fits.flatMap(({ profile }) => profile.notes), ...gatherRemarks(said)],
  };
}
