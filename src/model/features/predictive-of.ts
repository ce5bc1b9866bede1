import { type Feature, levelCountOf, supportOf } from "../feature.js";
import type { Component } from "../sample.js";
import { BlockPredictive } from "./block/predictive.js";
import { CountPredictive } from "./count/predictive.js";
import { DiscretePredictive } from "./discrete/predictive.js";
import type { Predictive } from "./predictive.js";
import { RealPredictive } from "./real/predictive.js";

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
