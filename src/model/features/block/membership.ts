// Changes of a block's members. These give priors; statistics are to be tallied afterwards.
import { submatrix } from "../../matrix.js";
import type { WarpShape } from "../../warp.js";
import type { NewId } from "../feature-model.js";
import { emptyReal, type RealComponent } from "../real/component.js";
import { noMoments } from "../real/moments.js";
import type { BlockComponent } from "./component.js";

export { MAX_BLOCK_SIZE } from "../../../kernels/assembly/sampler/layout.js";

export type Reals = RealComponent | BlockComponent;

/** Whether a component can be part of a block. */
export const isReals = (component: { model: string }): component is Reals =>
  component.model === "nich" || component.model === "niw";

/** A real alone is a block of one. */
export function asBlock(reals: Reals): BlockComponent {
  if (reals.model === "niw") return reals;
  const { featureId, mu, kappa, sigmasq, nu } = reals;
  return {
    model: "niw",
    featureIds: [featureId],
    warps: [],
    mu: Float64Array.of(mu),
    kappa,
    sigma: Float64Array.of(sigmasq),
    nu,
    ...noMoments(),
  };
}

/** The marginal prior of the members at these positions, in this order; none if there are none. */
export function keepMembers(block: BlockComponent, kept: number[]): Reals | undefined {
  const { featureIds, kappa, nu } = block;
  const mu = Float64Array.from(kept, (member) => block.mu[member]);
  const sigma = submatrix(block.sigma, featureIds.length, kept);
  if (kept.length === 0) return undefined;
  if (kept.length === 1)
    return emptyReal(featureIds[kept[0]], { mu: mu[0], kappa, sigmasq: sigma[0], nu });
  return {
    model: "niw",
    featureIds: kept.map((member) => featureIds[member]),
    warps: [],
    mu,
    kappa,
    sigma,
    nu,
    ...noMoments(),
  };
}

/** Renames the members, dropping those that map to undefined, and puts them in ascending order. */
export function renameMembers(block: BlockComponent, rename: NewId): Reals | undefined {
  const featureIds = block.featureIds.map((id) => rename(id) ?? -1);
  const kept = [...featureIds.keys()].filter((member) => featureIds[member] >= 0);
  return keepMembers(
    { ...block, featureIds },
    kept.sort((a, b) => featureIds[a] - featureIds[b]),
  );
}

/** The same for a block of a finished sample, whose members take their warps with them. */
export function renameWarpedMembers(block: BlockComponent, rename: NewId): Reals | undefined {
  const warpOf = (id: number): WarpShape =>
    block.warps[block.featureIds.findIndex((old) => rename(old) === id)];
  const kept = renameMembers(block, rename);
  if (kept?.model === "niw") return { ...kept, warps: kept.featureIds.map(warpOf) };
  return kept && { ...kept, warp: warpOf(kept.featureId) };
}

export function withoutMember(reals: Reals, featureId: number): Reals | undefined {
  return renameMembers(asBlock(reals), (id) => (id === featureId ? undefined : id));
}

export function inOrder(block: BlockComponent): Reals {
  return renameMembers(block, (id) => id) as Reals;
}

/** The new member comes last, whatever its id. */
export function withMember(
  reals: Reals,
  featureId: number,
  { mu, slopes, residualScale }: { mu: number; slopes: Float64Array; residualScale: number },
): BlockComponent {
  const block = asBlock(reals);
  const size = slopes.length;
  const sigma = new Float64Array((size + 1) ** 2);
  let variance = residualScale / block.nu;
  for (let i = 0; i < size; i++) {
    const line = block.sigma.subarray(i * size, (i + 1) * size);
    const covariance = line.reduce((sum, entry, j) => sum + entry * slopes[j], 0);
    sigma.set(line, i * (size + 1));
    sigma[i * (size + 1) + size] = sigma[size * (size + 1) + i] = covariance;
    variance += slopes[i] * covariance;
  }
  sigma[sigma.length - 1] = variance;
  return {
    ...block,
    featureIds: [...block.featureIds, featureId],
    mu: Float64Array.of(...block.mu, mu),
    sigma,
  };
}
