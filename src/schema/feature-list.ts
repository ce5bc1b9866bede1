import { domainOf, type Feature, FEATURE_TAGS } from "../model/feature.js";

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The store's order: by model, then dd features by their number of levels, then by name. */
export function sortFeatures(features: readonly Feature[]): Feature[] {
  const size = ({ model, levelCount = 0 }: Feature): number =>
    domainOf({ model }) === "levels" ? levelCount : 0;
  return features.toSorted(
    (a, b) =>
      FEATURE_TAGS.indexOf(a.model) - FEATURE_TAGS.indexOf(b.model) ||
      size(a) - size(b) ||
      compareText(a.name, b.name),
  );
}

/** Collects features, and names them so that none is taken for another, or for another column. */
export class FeatureList {
  private readonly features: Map<string, Feature>;
  private readonly columns: Set<string>;

  constructor(columns: Iterable<string>, features: readonly Feature[] = []) {
    this.columns = new Set(columns);
    this.features = new Map(features.map((feature) => [feature.name, feature]));
  }

  /** The main feature takes its column's name, and each other one `column.role`. */
  add(column: string, feature: Omit<Feature, "name">, role?: string): string {
    let name = role === undefined ? column : `${column}.${role}`;
    while (this.features.has(name) || (name !== column && this.columns.has(name))) name += "_";
    const defined = Object.entries(feature).filter(([, value]) => value !== undefined);
    this.features.set(name, { name, ...Object.fromEntries(defined) } as Feature);
    return name;
  }

  get(name: string): Feature {
    return this.features.get(name) as Feature;
  }

  sorted(): Feature[] {
    return sortFeatures([...this.features.values()]);
  }
}
