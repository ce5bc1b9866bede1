import type { Feature } from "../../model/feature.js";
import type { PartitionHyperpriors } from "../../model/hyperprior.js";
import type { RuleChoices } from "../transforms.js";
import type { ColumnType } from "../types.js";

/** What the user says of a column. Whatever is absent is found from the rows. */
export interface ColumnSpec extends Pick<Feature, "hyperpriors" | "warp" | "block"> {
  name: string;
  /** The file, and the line where there is one, for messages. */
  where?: string;
  type?: ColumnType;
  /** The type was spelled `gp`, which is a count that stays Poisson. */
  isPoisson?: boolean;
  /** Absence is modelled, whatever the type turns out to be. */
  optional?: boolean;
  /** All the levels; those of an ordinal from lowest to highest. */
  levels?: string[];
  /** What a mixed column holds besides its numbers or levels. */
  labels?: string[];
  /** Numbers or dates that are modelled as labels. */
  codes?: string[];
  unit?: string;
  zone?: string;
  /** null means that there is none, and that none is to be guessed. */
  lower?: number | null;
  upper?: number | null;
  step?: number;
  missing?: string[];
  /** The weight of rows by their level here, or weights that make all levels count the same. */
  weights?: [level: string, factor: number][] | "balance";
  notes?: string;
}

/** A schema in any of its forms, checked. */
export interface Codebook {
  columns: ColumnSpec[];
  /** What becomes of the columns that are not listed. One of them may still be found to be the id. */
  others: "unused" | "guess";
  hyperpriors?: PartitionHyperpriors;
  rules?: RuleChoices<{ text: string; where: string }>;
}
