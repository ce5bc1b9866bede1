import type { Feature, FeatureTag } from "../feature.js";
import { blockModel } from "./block/model.js";
import { countModel } from "./count/model.js";
import { booleanModel, boundedModel, unboundedModel } from "./discrete/model.js";
import type { Cells, ComponentModel, FeatureModel, Grouping } from "./feature-model.js";
import { realModel } from "./real/model.js";
import { treeModel } from "./tree/model.js";

/** Every feature model, in the order of the lists in the messages ProductModel and Group. */
export const MODELS = {
  bb: booleanModel,
  dd: boundedModel,
  dpd: unboundedModel,
  gp: countModel,
  nich: realModel,
  niw: blockModel,
  tree: treeModel,
};

export type ComponentTag = keyof typeof MODELS;

/** A feature, or a block of them: its prior, and its sufficient statistics in each group. */
export type Component = ReturnType<(typeof MODELS)[ComponentTag]["tally"]>;

export function modelOf<Own extends Component>(component: Pick<Own, "model">): ComponentModel<Own> {
  return MODELS[component.model] as unknown as ComponentModel<Own>;
}

/** The model of a feature that is in no block. It does not compile while a tag lacks one. */
export function modelOfFeature({ model }: Feature): FeatureModel<Component> {
  const models: Record<FeatureTag, FeatureModel<Component>> = MODELS;
  return models[model];
}

export function tally<Own extends Component>(
  component: Own,
  cells: Cells,
  grouping: Grouping,
): Own {
  return modelOf<Own>(component).tally(component, cells, grouping);
}

export function logMarginal(component: Component): number {
  return modelOf(component).logMarginal(component);
}
