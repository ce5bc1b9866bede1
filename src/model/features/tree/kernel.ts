import { ChoiceField, Kernel, LevelLane } from "../../../kernels/assembly/sampler/layout.js";
import { float64s } from "../../pool.js";
import type { Random } from "../../random.js";
import { LEAST_ALPHA } from "../discrete/kernel.js";
import type { KernelForm, KernelPlace } from "../feature-model.js";
import { type Choice, concentrationsOf } from "./choice.js";
import { cellCountOf, type ChoicePrior, spanOf, type TreeComponent } from "./component.js";
import { choicesOf } from "./node.js";

/** Other cells then cost up to twice the lanes, so a tare pays only where it is commoner than this. */
const TARE_SHARE = 0.5;

/** Indices into the 4-byte views: a choice's fields, and its first lanes of cells and of contexts. */
interface ChoicePlace {
  fields: number;
  cells: number;
  contexts: number;
}

/** Describes each choice to the kernel, and has `fill` write its lanes. */
function writeChoices(
  { nodes }: TreeComponent,
  place: KernelPlace,
  fill: (choice: Choice, prior: ChoicePrior, at: ChoicePlace) => void,
): void {
  const { i32, f32 } = place.heap;
  const count = nodes.reduce((total, { priors }) => total + priors.length, 0);
  i32[place.prior / 4] = count;
  let fields = place.prior / 4 + 1;
  let alphas = fields + count * ChoiceField.Fields;
  let lane = 0;
  nodes.forEach((node, member) => {
    const shift = Math.log2(node.runLength);
    choicesOf(node).forEach((choice, step) => {
      const prior = node.priors[step];
      const contextLane = lane + LevelLane.Lanes * choice.cellCount;
      i32[fields + ChoiceField.States] = i32[place.cells / 4 + member];
      i32[fields + ChoiceField.Parents] = node.parent < 0 ? 0 : i32[place.cells / 4 + node.parent];
      i32[fields + ChoiceField.Span] = spanOf(node);
      i32[fields + ChoiceField.CellShift] = step === 0 ? shift : 0;
      i32[fields + ChoiceField.ContextShift] = step === 0 ? -1 : shift;
      i32[fields + ChoiceField.CellLane] = lane;
      i32[fields + ChoiceField.ContextLane] = contextLane;
      i32[fields + ChoiceField.Contexts] = choice.cellCount / choice.options;
      i32[fields + ChoiceField.TareCell] = -1;
      i32[fields + ChoiceField.Alphas] = 4 * alphas;
      for (const alpha of prior.alphas) f32[alphas++] = Math.max(alpha, LEAST_ALPHA);
      i32[fields + ChoiceField.Concentrations] = 4 * alphas;
      for (const total of concentrationsOf(choice, prior)) f32[alphas++] = total;
      const [cells, contexts] = [lane, contextLane].map(
        (own) => place.narrow + own * place.capacity,
      );
      fill(choice, prior, { fields, cells, contexts });
      lane = contextLane + (LevelLane.Lanes * choice.cellCount) / choice.options;
      fields += ChoiceField.Fields;
    });
  });
}

function writeStatistics(tree: TreeComponent, place: KernelPlace, groupCount: number): void {
  const { i32 } = place.heap;
  const { capacity } = place;
  writeChoices(tree, place, ({ options, cellCount, counts }, _, { fields, cells, contexts }) => {
    const stored = counts.length / cellCount;
    let [commonest, most, all] = [0, 0, 0];
    for (let cell = 0; cell < cellCount; cell++) {
      const own = cells + (LevelLane.Lanes * cell + LevelLane.Count) * capacity;
      const totals =
        contexts + (LevelLane.Lanes * Math.floor(cell / options) + LevelLane.Count) * capacity;
      let rows = 0;
      for (let group = 0; group < groupCount; group++) {
        const count = counts[cell * stored + group];
        if (count === 0) continue;
        i32[totals + group] += i32[own + group] = count;
        rows += count;
      }
      all += rows;
      if (rows > most) [commonest, most] = [cell, rows];
    }
    if (most <= TARE_SHARE * all) return;
    i32[fields + ChoiceField.TareCell] = commonest;
    i32[fields + ChoiceField.TareContext] = Math.floor(commonest / options);
  });
}

function writeDrawn(tree: TreeComponent, place: KernelPlace, random: Random): void {
  const { f32 } = place.heap;
  writeChoices(tree, place, ({ options, cellCount, counts }, { alphas }, { cells }) => {
    const groupCount = counts.length / cellCount;
    const weights = float64s(options);
    for (let first = 0; first < cellCount; first += options) {
      for (let group = 0; group < groupCount; group++) {
        let total = 0;
        for (let option = 0; option < options; option++) {
          const shape = alphas[first + option] + counts[(first + option) * groupCount + group];
          total += weights[option] = Math.max(shape > 0 ? random.gamma(shape) : 0, 1e-40);
        }
        for (let option = 0; option < options; option++) {
          const lane = cells + LevelLane.Lanes * (first + option) * place.capacity;
          f32[lane + group] = Math.log(weights[option] / total);
        }
      }
    }
  });
}

export const treeKernel: KernelForm<TreeComponent> = {
  kernel: Kernel.Tree,
  needs({ nodes }) {
    let [size, slots, words] = [0, 0, 1];
    for (const node of nodes) {
      const cells = cellCountOf(node);
      const runs = node.runLength > 1 ? cells / node.runLength : 0;
      size += cells;
      slots += cells + 2 * runs + cells / spanOf(node);
      words += node.priors.length * ChoiceField.Fields;
    }
    const priorBytes = 8 * Math.ceil((words + slots) / 2);
    return { size, narrowLanes: LevelLane.Lanes * slots, wideLanes: 0, priorBytes };
  },
  writeStatistics,
  writeDrawn,
};
