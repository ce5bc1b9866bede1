import { LoomError } from "../../common/errors.js";
import { didYouMean } from "../../common/nearest.js";
import { quote } from "../../common/wording.js";
import type { Table } from "../../table/table.js";
import type { Codebook, ColumnSpec } from "../codebook/codebook.js";
import { guessLevels } from "../guess/strings.js";
import { guessType } from "../guess/type.js";
import { MAX_BOUNDED_LEVELS } from "../levels.js";
import { baseTypeOf, type Guess } from "../types.js";
import type { Profile } from "./profile.js";

/** What the user may say of a table's columns. The options win over the codebook. */
export interface SchemaOptions {
  /** Without one, every column is guessed. */
  codebook?: Codebook;
  /** The column that names the rows. */
  idColumn?: string;
  /** The column that says how many observations each row stands for. */
  weight?: string;
  /** A column whose levels are all to carry the same total weight. */
  balance?: string;
}

/** One spec for each of the table's columns, in its order. */
export function specsOf(
  table: Pick<Table, "name" | "columns">,
  options: SchemaOptions,
): ColumnSpec[] {
  const specs = new Map<string, ColumnSpec>(table.columns.map((name) => [name, { name }]));
  const specNamed = (name: string, where = "the schema"): ColumnSpec => {
    const spec = specs.get(name) ?? specs.get(name.trim().normalize());
    if (spec) return spec;
    throw new LoomError(
      `${where}: ${table.name} has no column ${quote(name)}.${didYouMean(name, table.columns)}`,
    );
  };
  for (const spec of options.codebook?.columns ?? []) {
    const own = specNamed(spec.name, spec.where);
    Object.assign(own, spec, { name: own.name });
  }
  for (const [type, flag, name] of [
    ["id", "--id-column", options.idColumn],
    ["weight", "--weight", options.weight],
  ] as const) {
    const declared = [...specs.values()].filter((spec) => spec.type === type);
    if (name !== undefined) {
      for (const spec of declared) spec.type = "unused";
      Object.assign(specNamed(name, flag), { type, where: flag });
    } else if (declared.length > 1) {
      const [first, second] = declared;
      throw new LoomError(
        `${second.where}: ${quote(first.name)} and ${quote(second.name)} both have the type ${type}. Make one of them unused.`,
      );
    }
  }
  if (options.balance !== undefined) specNamed(options.balance, "--balance").weights = "balance";
  return [...specs.values()];
}

/**
 * The type that the file declares of a column, if its cells bear that out. An order of levels also
 * goes into the column's spec, unless the user has said otherwise.
 */
export function adoptDeclared(profile: Profile, { columns, hints }: Table): Guess | undefined {
  const { name, spec, cells, tally, counts, present } = profile;
  const { type, levels } = hints.declared?.get(name) ?? {};
  if (!type || type === "id" || present === 0 || spec.levels || spec.labels) return undefined;
  if (type === "text") {
    // Some files keep every column as text, and then it says nothing.
    const isChosen = columns.some((each) => hints.declared?.get(each)?.type !== "text");
    const [{ length } = ""] = cells.keys();
    const areCodes = [...cells.keys()].every(
      (cell) => cell.length === length && /^\d{3,}$/.test(cell),
    );
    if (!isChosen || !areCodes || !["real", "count"].includes(guessType(profile).type))
      return undefined;
    return {
      ...guessLevels(profile),
      why: "The file keeps these numbers as text, so they are codes.",
    };
  }
  // Words are guessed well, and may be booleans or tags. Numbers would pass for amounts.
  if (type === "categorical")
    return counts.words > 0 ? undefined : { type, why: "The file declares it a category." };
  if (!tally.isComplete || (levels?.length ?? cells.size) > MAX_BOUNDED_LEVELS) return undefined;
  // Of several files or row groups, only the first has declared its levels.
  if (levels && [...cells.keys()].some((cell) => !levels.includes(cell))) return undefined;
  if (levels && baseTypeOf(spec.type ?? type) === type) spec.levels = [...levels];
  return { type, why: "The file declares an order of its levels." };
}
