import type { ColumnCodec } from "../../schema/codec.js";
import type { Answer } from "../answer.js";
import { type ColumnSet, type Informant, linfoot } from "./informant.js";
import { informationTable } from "./symmetric.js";

/** What a table of relations is about: each target alone, or all of them as one set. */
export interface Subject {
  targets: ColumnSet;
  jointly: boolean;
}

export interface Relation {
  column: ColumnCodec;
  /** Linfoot information, by target. A column tells all about itself. */
  strengths: number[];
}

export function relationsOf(
  informant: Informant,
  { targets, jointly }: Subject,
  columns: ColumnSet,
): Relation[] {
  if (!jointly) {
    const between = informationTable(informant, columns, targets, ({ value }) => linfoot(value));
    return columns.map((column) => ({
      column,
      strengths: targets.map((target) => between(column, target) ?? 1),
    }));
  }
  const others = columns.filter((column) => !targets.includes(column));
  const informations = informant.informationsWith(
    targets,
    others.map((column) => [column]),
  );
  return columns.map((column) => ({
    column,
    strengths: [linfoot(informations[others.indexOf(column)]?.value ?? Infinity)],
  }));
}

export function strongestFirst(relations: Relation[]): Relation[] {
  return relations.toSorted((a, b) => Math.max(...b.strengths) - Math.max(...a.strengths));
}

export function relationTable({ targets, jointly }: Subject, relations: Relation[]): Answer {
  const names = targets.map(({ name }) => name);
  return {
    others: jointly ? [names.join(" + ")] : names,
    rows: relations.map(({ column, strengths }) => [column.name, ...strengths]),
  };
}
