import { createFeatureTable, writeCell } from "../../src/model/feature-table.js";
import type { Feature } from "../../src/model/feature.js";
import { noMoments } from "../../src/model/features/real/moments.js";
import type { PartitionHyperpriors } from "../../src/model/hyperprior.js";
import { Random } from "../../src/model/random.js";
import { type Component, featureIdsOf } from "../../src/model/sample.js";
import { straightWarp } from "../../src/model/warp.js";
import { Observations } from "../../src/sampler/observations.js";
import { adoptSample } from "../../src/sampler/start/adopt.js";
import { ChainState } from "../../src/sampler/state.js";
import { bivariateT, canonical, type Evidence, poissonGamma, studentT, urn } from "./exact.js";

/** One component of a tiny table: its cells, its prior, and its exact evidence. */
export interface Piece {
  features: Omit<Feature, "name">[];
  columns: number[][];
  prior(featureId: number): Component;
  evidence: Evidence;
}

const _ = NaN;
const none = new Float64Array();

function discrete(
  model: "bb" | "dd" | "dpd",
  cells: number[],
  alphas: number[],
  unseenAlpha = 0,
): Piece {
  return {
    features: [{ model, levelCount: alphas.length }],
    columns: [cells],
    prior: (featureId) => ({
      model,
      featureId,
      alphas: Float64Array.from(alphas),
      unseenAlpha,
      gamma: model === "dpd" ? 1 : 0,
      counts: new Uint32Array(),
    }),
    evidence: urn(cells, alphas, unseenAlpha),
  };
}

function count(cells: number[], alpha: number, invBeta: number): Piece {
  return {
    features: [{ model: "gp" }],
    columns: [cells],
    prior: (featureId) => ({
      model: "gp",
      featureId,
      alpha,
      invBeta,
      counts: none,
      sums: none,
      logProducts: none,
    }),
    evidence: poissonGamma(cells, alpha, invBeta),
  };
}

function real(cells: number[], mu: number, sigmasq: number): Piece {
  const prior = { mu, kappa: 0.4, sigmasq, nu: 2.5 };
  return {
    features: [{ model: "nich" }],
    columns: [cells],
    prior: (featureId) => ({ model: "nich", featureId, ...prior, ...noMoments() }),
    evidence: studentT(cells, prior),
  };
}

function block(xs: number[], ys: number[], covariance: number): Piece {
  const prior = {
    mu: Float64Array.of(0.1, -0.2),
    kappa: 0.5,
    sigma: Float64Array.of(0.5, covariance, covariance, 0.6),
    nu: 3,
  };
  const warps = [straightWarp(0, 1), straightWarp(0, 1)];
  return {
    features: [{ model: "nich" }, { model: "nich" }],
    columns: [xs, ys],
    prior: (id) => ({ model: "niw", featureIds: [id, id + 1], warps, ...prior, ...noMoments() }),
    evidence: bivariateT(xs, ys, prior),
  };
}

/** A node's cells, its parent's position, and its alphas: by parent's state, or by run and then within runs. */
interface TinyNode {
  cells: number[];
  parent: number;
  alphas: number[][];
  runAlphas?: number[];
}

/** An urn for each state of a node's parent; or one of runs of two states, and one within each run. */
function tree(...nodes: TinyNode[]): Piece {
  const stateCount = ({ alphas, runAlphas }: TinyNode) =>
    (runAlphas ? alphas.flat() : alphas[0]).length;
  const urns = nodes.flatMap(({ cells, parent, alphas, runAlphas }) => {
    const runs = cells.map((x) => Math.floor(x / 2));
    const contexts = runAlphas ? runs : (nodes[parent]?.cells ?? cells.map(() => 0));
    const options = runAlphas ? cells.map((x) => x % 2) : cells;
    const within = alphas.map((own, context) =>
      urn(
        options.map((x, row) => (contexts[row] === context ? x : _)),
        own,
      ),
    );
    return runAlphas ? [...within, urn(runs, runAlphas)] : within;
  });
  const priorOf = (alphas: number[]) => ({
    alphas: Float64Array.from(alphas),
    gamma: 1,
    typical: 1,
  });
  return {
    features: nodes.map((node) => ({ model: "dd", levelCount: stateCount(node) })),
    columns: nodes.map(({ cells }) => cells),
    prior: (id) => ({
      model: "tree",
      featureIds: nodes.map((_node, at) => id + at),
      nodes: nodes.map((node, at) => ({
        featureId: id + at,
        parent: node.parent,
        shares: new Float64Array(stateCount(node)).fill(1 / stateCount(node)),
        runLength: node.runAlphas ? 2 : 1,
        priors: [...(node.runAlphas ? [node.runAlphas] : []), node.alphas.flat()].map(priorOf),
        counts: new Uint32Array(),
      })),
    }),
    evidence: (rows) => urns.reduce((product, each) => product * each(rows), 1),
  };
}

/** Three components of each model, over four rows with gaps. */
export const PIECES = {
  bb: [
    discrete("bb", [1, 1, 0, 0], [0.3, 0.5]),
    discrete("bb", [1, _, 0, 1], [0.2, 0.2]),
    discrete("bb", [0, 1, 1, _], [0.6, 0.3]),
  ],
  dd: [
    discrete("dd", [0, 0, 2, 1], [0.3, 0.2, 0.4]),
    discrete("dd", [1, 1, _, 0], [0.2, 0.1, 0.2]),
    discrete("dd", [_, 2, 0, 0], [0.3, 0.3, 0.1]),
  ],
  dpd: [
    discrete("dpd", [0, 0, 1, 1], [0.3, 0.2], 0.4),
    discrete("dpd", [0, _, 1, 2], [0.2, 0.1, 0.2], 0.6),
    discrete("dpd", [1, 0, 0, _], [0.3, 0.2], 0.2),
  ],
  gp: [count([0, 1, 6, 4], 1.2, 0.4), count([30, _, 21, 33], 12, 0.5), count([2, 7, 8, _], 2, 0.5)],
  nich: [
    real([-1, -0.7, 1.2, 0.8], 0, 0.4),
    real([1e6 + 3, _, 1e6 - 20, 1e6], 1e6, 90),
    real([0.01, 0.04, 0.05, _], 0.03, 2e-4),
  ],
  niw: [
    block([-1, _, 1.1, 0.6], [-0.8, -0.9, 0.4, _], 0.4),
    block([0.3, 0.5, -0.9, 1], [0.2, -0.1, 0.8, 0], -0.3),
    block([0.9, _, 0, 0.2], [0.7, _, -1, 0.1], 0.1),
  ],
  tree: [
    tree(
      { cells: [0, 0, 1, 0], parent: -1, alphas: [[0.4, 0.3]] },
      {
        cells: [2, 2, 0, _],
        parent: 0,
        alphas: [
          [0.1, 0.1, 0.2],
          [0.5, 0.2, 0.3],
        ],
      },
    ),
    tree(
      {
        cells: [1, 0, 0, 1],
        parent: 1,
        alphas: [
          [0.2, 0.3],
          [0.1, 0.1],
          [0.3, 0.1],
          [0.2, 0.2],
        ],
      },
      {
        cells: [0, 1, 1, 3],
        parent: -1,
        runAlphas: [0.3, 0.2],
        alphas: [
          [0.2, 0.1],
          [0.4, 0.3],
        ],
      },
    ),
    tree({
      cells: [3, _, 2, 0],
      parent: -1,
      runAlphas: [0.1, 0.2],
      alphas: [
        [0.3, 0.3],
        [0.2, 0.4],
      ],
    }),
  ],
};

/** The same prior, but expecting groups that are this many times as mixed or as wide. */
export function widened(component: Component, factor: number): Component {
  const times = (values: Float64Array) => values.map((value) => value * factor);
  switch (component.model) {
    case "gp":
      return { ...component, alpha: component.alpha * factor, invBeta: component.invBeta * factor };
    case "nich":
      return { ...component, sigmasq: component.sigmasq * factor };
    case "niw":
      return { ...component, sigma: times(component.sigma) };
    case "tree":
      return {
        ...component,
        nodes: component.nodes.map((node) => ({
          ...node,
          priors: node.priors.map((prior) => ({ ...prior, alphas: times(prior.alphas) })),
        })),
      };
    default:
      return {
        ...component,
        alphas: times(component.alphas),
        unseenAlpha: component.unseenAlpha * factor,
      };
  }
}

export const TOPOLOGY = { alpha: 0.9, discount: 0.2 };
export const CLUSTERING = { alpha: 1.1, discount: 0.25 };
const fixed = ({ alpha, discount }: typeof TOPOLOGY) =>
  ({
    alpha: { family: "fixed", value: alpha },
    discount: { family: "fixed", value: discount },
  }) as const;
export const FIXED_PROCESSES = { kinds: fixed(TOPOLOGY), groups: fixed(CLUSTERING) };

/** The first `rowCount` rows of these pieces, in one kind and one group. */
export function tinyState(
  pieces: Piece[],
  rowCount: number,
  hyperpriors: PartitionHyperpriors = FIXED_PROCESSES,
) {
  const features = pieces
    .flatMap((piece) => piece.features)
    .map((feature, id) => ({ name: `f${id}`, ...feature }));
  const table = createFeatureTable(features, rowCount);
  pieces
    .flatMap((piece) => piece.columns)
    .forEach((cells, id) =>
      cells.slice(0, rowCount).forEach((x, row) => writeCell(table.columns[id], row, x)),
    );
  let next = 0;
  const components = pieces.map((piece) =>
    piece.prior((next += piece.features.length) - piece.features.length),
  );
  const state = new ChainState(
    { features, hyperpriors },
    new Observations(table, undefined),
    new Random(1),
  );
  adoptSample(state, {
    sample: {
      topology: TOPOLOGY,
      kinds: [{ clustering: CLUSTERING, groupSizes: none, components }],
    },
    assignments: { groupIds: [new Int32Array(rowCount)], latents: new Map() },
  });
  return state;
}

/** The state's partitions, keyed as `exactPosterior` keys them. */
function keyOf(state: ChainState) {
  const placed = state.kinds.flatMap((kind) =>
    kind.components.map((component) => ({ id: featureIdsOf(component)[0], kind })),
  );
  const kinds = placed.sort((a, b) => a.id - b.id).map(({ kind }) => kind);
  return [
    canonical(kinds.map((kind) => state.kinds.indexOf(kind))),
    ...Array.from(new Set(kinds), (kind) => canonical(kind.groupIds)),
  ].join("|");
}

export function visitsOf(state: ChainState, steps: number, move: (state: ChainState) => void) {
  for (let step = 0; step < 50; step++) move(state);
  return Array.from({ length: steps }, () => {
    move(state);
    return keyOf(state);
  });
}
