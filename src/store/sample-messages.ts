// A sample to and from its messages, wherever they are kept.
import type { Feature } from "../model/feature.js";
import type { ComponentModel } from "../model/features/feature-model.js";
import { type ComponentTag, MODELS } from "../model/features/registry.js";
import {
  type Component,
  featureIdsOf,
  isClassic,
  isJoint,
  type Kind,
  type Sample,
} from "../model/sample.js";
import { FormatError } from "./format-error.js";
import type { CrossCat, Group, Kind as KindMessage } from "./messages.js";

const TAGS = Object.keys(MODELS) as ComponentTag[];

const formatOf = (model: ComponentTag): ComponentModel<Component>["stored"] => MODELS[model].stored;

/** A list for each feature model, as ProductModel and Group have them. */
function listsOf<Lists>({ components }: Kind, item: (component: Component) => unknown): Lists {
  const lists = Object.fromEntries(TAGS.map((model) => [model, [] as unknown[]]));
  for (const component of components) lists[component.model].push(item(component));
  return lists as Lists;
}

function kindMessage(kind: Kind): KindMessage {
  const { clustering, groupSizes, components } = kind;
  return {
    productModel: {
      ...listsOf<KindMessage["productModel"]>(kind, (component) =>
        formatOf(component.model).shared(component, groupSizes.length),
      ),
      clustering: { alpha: clustering.alpha, d: clustering.discount },
    },
    featureids: components.flatMap((each) => (isJoint(each) ? [] : [each.featureId])),
  };
}

export function* groupMessages(kind: Kind): Generator<Group> {
  for (const [group, count] of kind.groupSizes.entries()) {
    const lists = listsOf<Group>(kind, (component) =>
      formatOf(component.model).stats(component, group, kind.groupSizes.length),
    );
    yield { ...lists, count };
  }
}

/** The kinds and priors alone, as model.pb and init.pb hold them. */
export function modelMessage({ topology, kinds }: Sample): CrossCat {
  return {
    kinds: kinds.map(kindMessage),
    [isClassic({ kinds }) ? "topology" : "extendedTopology"]: {
      alpha: topology.alpha,
      d: topology.discount,
    },
  };
}

export function readKind(
  message: KindMessage,
  groups: Group[],
  features: readonly Feature[],
): Kind {
  const { productModel, featureids } = message;
  const components: Component[] = [];
  let next = 0;
  for (const model of TAGS) {
    const priors = productModel[model] ?? [];
    if (groups.some((group) => group[model]?.length !== priors.length)) {
      throw new FormatError("its groups do not have the features of their kind");
    }
    priors.forEach((shared, index) => {
      const id = "featureids" in shared ? shared.featureids[0] : featureids[next++];
      const feature = features[id];
      if (!feature || !("featureids" in shared || feature.model === model)) {
        throw new FormatError("its feature models are not those of the dataset");
      }
      const stats = groups.map((group) => group[model]?.[index]);
      const component = formatOf(model).read(shared, stats, id, features);
      if (!component)
        throw new FormatError(`it does not fit the feature ${JSON.stringify(feature.name)}`);
      components.push(component);
    });
  }
  return {
    clustering: { alpha: productModel.clustering.alpha, discount: productModel.clustering.d },
    groupSizes: Float64Array.from(groups, ({ count }) => count),
    components: components.sort((a, b) => featureIdsOf(a)[0] - featureIdsOf(b)[0]),
  };
}

/** The sample with no groups that a model message stands for. */
export function readPriors(model: CrossCat, features: readonly Feature[]): Sample {
  const topology = model.topology ?? model.extendedTopology;
  if (!topology) throw new FormatError("it holds no model");
  const kinds = model.kinds.map((kind) => readKind(kind, [], features));
  const ids = kinds.flatMap(({ components }) => components.flatMap(featureIdsOf));
  if (ids.length !== features.length || ids.sort((a, b) => a - b).some((id, i) => id !== i)) {
    throw new FormatError(`its kinds do not divide the dataset's ${features.length} features`);
  }
  return { topology: { alpha: topology.alpha, discount: topology.d }, kinds };
}
