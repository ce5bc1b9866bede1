import type { Component } from "../sample.js";
import { blockModel } from "./block/model.js";
import type { Cells, ComponentModel, Grouping } from "./component-model.js";
import { countModel } from "./count/model.js";
import { discreteModel } from "./discrete/model.js";
import { realModel } from "./real/model.js";

const MODELS = {
  bb: discreteModel,
  dd: discreteModel,
  dpd: discreteModel,
  gp: countModel,
  nich: realModel,
  niw: blockModel,
};

export function modelOf<Own extends Component>(component: Own): ComponentModel<Own> {
  return MODELS[component.model] as unknown as ComponentModel<Own>;
}

export function tally<Own extends Component>(
  component: Own,
  cells: Cells,
  grouping: Grouping,
): Own {
  return modelOf(component).tally(component, cells, grouping);
}

export function logMarginal(component: Component): number {
  return modelOf(component).logMarginal(component);
}
