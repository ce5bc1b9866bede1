import { type Feature, levelCountOf, supportOf } from "../../feature.js";
import type { Component } from "../../sample.js";
import { BlockPredictive } from "./block.js";
import { CountPredictive } from "./count.js";
import { DiscretePredictive } from "./discrete.js";
import type { Predictive } from "./predictive.js";
import { RealPredictive } from "./real.js";

export function predictiveOf(
  component: Component,
  features: readonly Feature[],
  groupCount: number,
): Predictive {
  switch (component.model) {
    case "niw":
      return new BlockPredictive(component);
    case "nich":
      return new RealPredictive(component, supportOf(features[component.featureId]));
    case "gp":
      return new CountPredictive(component);
    default:
      return new DiscretePredictive(
        component,
        levelCountOf(features[component.featureId]),
        groupCount,
      );
  }
}
