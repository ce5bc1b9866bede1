import type { QueryMemory } from "../../kernels/query.js";
import type { Feature } from "../feature.js";
import { featureIdsOf, isJoint, type Sample } from "../sample.js";
import type { KindPredictive } from "./kind.js";

/** Some of the components of one kind. */
export interface KindPart {
  kind: number;
  components: number[];
}

/** Finds features among a sample's kinds, and builds each kind when it is first wanted. */
export class SamplePredictive {
  /** By feature id. */
  readonly kindOf: Int32Array;
  readonly componentOf: Int32Array;
  private readonly kinds: KindPredictive[] = [];

  constructor(
    readonly sample: Sample,
    features: readonly Feature[],
    private readonly memoryOf: () => QueryMemory,
    private readonly build: (kind: number) => KindPredictive,
  ) {
    this.kindOf = new Int32Array(features.length);
    this.componentOf = new Int32Array(features.length);
    sample.kinds.forEach(({ components }, kind) => {
      components.forEach((component, position) => {
        for (const id of featureIdsOf(component)) {
          this.kindOf[id] = kind;
          this.componentOf[id] = position;
        }
      });
    });
  }

  /** The kernels' memory, which all the samples of an ensemble share. */
  get memory(): QueryMemory {
    return this.memoryOf();
  }

  kind(index: number): KindPredictive {
    return (this.kinds[index] ??= this.build(index));
  }

  /** The components that hold some features, each once. */
  partsOf(featureIds: readonly number[]): KindPart[] {
    const parts: KindPart[] = [];
    const byKind: (KindPart | undefined)[] = [];
    for (const id of featureIds) {
      const kind = this.kindOf[id];
      const component = this.componentOf[id];
      let part = byKind[kind];
      if (!part) parts.push((part = byKind[kind] = { kind, components: [] }));
      const mayRepeat = isJoint(this.sample.kinds[kind].components[component]);
      if (!(mayRepeat && part.components.includes(component))) part.components.push(component);
    }
    return parts;
  }
}
