// Changes of a block's members. These give priors; statistics are to be tallied afterwards.
import { noMoments } from "../../../model/features/real/moments.js";
import { submatrix } from "../../../model/matrix.js";
import type { BlockComponent, RealComponent } from "../../../model/sample.js";
import type { Extension } from "./regression.js";

export type Reals = RealComponent | BlockComponent;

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
  if (kept.length === 1) {
    return {
      model: "nich",
      featureId: featureIds[kept[0]],
      mu: mu[0],
      kappa,
      sigmasq: sigma[0],
      nu,
      ...noMoments(),
    };
  }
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
export function renameMembers(
  block: BlockComponent,
  rename: (featureId: number) => number | undefined,
): Reals | undefined {
  const featureIds = block.featureIds.map((id) => rename(id) ?? -1);
  const kept = [...featureIds.keys()].filter((member) => featureIds[member] >= 0);
  return keepMembers(
    { ...block, featureIds },
    kept.sort((a, b) => featureIds[a] - featureIds[b]),
  );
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
  { mu, slopes, residualScale }: Omit<Extension, "score">,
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
