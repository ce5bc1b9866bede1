/** bb, dd and dpd: a level's predictive is proportional to its alpha plus its count. */
export interface DiscreteComponent {
  model: "bb" | "dd" | "dpd";
  featureId: number;
  /** By code. bb: [beta, alpha]. dpd: alpha × betas. */
  alphas: Float64Array;
  /** dpd: alpha × (1 − Σ betas), the mass of all unseen levels. Otherwise 0. */
  unseenAlpha: number;
  /** dpd: the concentration of the shared measure. Otherwise 0. */
  gamma: number;
  /** At [code × groups + group]. */
  counts: Uint32Array;
}
