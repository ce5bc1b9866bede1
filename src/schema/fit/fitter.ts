import type { Feature } from "../../model/feature.js";
import type { FeatureList } from "../feature-list.js";
import type { Profile } from "../survey/profile.js";
import type { NumberStats } from "../survey/number-stats.js";
import type { Coding } from "../transforms.js";

/** Learns a column's coding from its cells that are not missing. */
export interface Fitter {
  /** Throws a CellError for a cell that the type cannot hold. `where` finds its file and line. */
  add(cell: string, times: number, where?: () => string): void;
  /** Nothing if there is nothing to model. */
  finish(): Coding | undefined;
}

export interface FitContext {
  profile: Profile;
  features: FeatureList;
  /** Numbers of the column that `add` will not be given. */
  earlier?: NumberStats;
  /** Explains a choice in the schema. */
  remark(text: string): void;
  /** Asks for the user's attention. */
  warn(text: string): void;
}

/** Adds the column's main feature, which takes the codebook's priors. */
export function addMainFeature(
  { profile, features }: FitContext,
  feature: Omit<Feature, "name">,
): string {
  return features.add(profile.name, { ...feature, hyperpriors: profile.spec.hyperpriors });
}
