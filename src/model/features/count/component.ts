export interface CountComponent {
  model: "gp";
  featureId: number;
  alpha: number;
  invBeta: number;
  /** By group: the number of observed cells, Σ x, and Σ log x!. */
  counts: Float64Array;
  sums: Float64Array;
  logProducts: Float64Array;
}
