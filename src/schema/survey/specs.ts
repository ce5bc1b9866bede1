import { LoomError } from "../../common/errors.js";
import { didYouMean } from "../../common/nearest.js";
import { quote } from "../../common/wording.js";
import type { Table } from "../../table/table.js";
import type { Codebook, ColumnSpec } from "../codebook/codebook.js";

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
