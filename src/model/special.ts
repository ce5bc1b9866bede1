const HALF_LOG_TWO_PI = 0.5 * Math.log(2 * Math.PI);

/** log Γ(x) for x > 0: Stirling's series, after Γ(x + 1) = x Γ(x) has raised x to 10 or more. */
export function logGamma(x: number): number {
  let raised = x;
  let product = 1;
  while (raised < 10) product *= raised++;
  const s = 1 / (raised * raised);
  const series = (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188)))) / raised;
  const stirling = (raised - 0.5) * Math.log(raised) - raised + HALF_LOG_TWO_PI + series;
  return product === 1 ? stirling : stirling - Math.log(product);
}

export function logSumExp(values: ArrayLike<number>): number {
  let peak = -Infinity;
  for (let i = 0; i < values.length; i++) peak = Math.max(peak, values[i]);
  if (!Number.isFinite(peak)) return peak;
  let total = 0;
  for (let i = 0; i < values.length; i++) total += Math.exp(values[i] - peak);
  return peak + Math.log(total);
}

/** log of x (x + 1) … (x + n − 1), for a whole n ≥ 0. */
export function logRising(x: number, n: number): number {
  if (n > 12) return logGamma(x + n) - logGamma(x);
  let product = 1;
  for (let i = 0; i < n; i++) product *= x + i;
  return Math.log(product);
}

/** The entropy in nats of the first `count` probabilities. */
export function shannonEntropy(
  probabilities: ArrayLike<number>,
  count = probabilities.length,
): number {
  let entropy = 0;
  for (let i = 0; i < count; i++)
    if (probabilities[i] > 0) entropy -= probabilities[i] * Math.log(probabilities[i]);
  return entropy;
}

export const logistic = (t: number): number => 1 / (1 + Math.exp(-t));

/** The log odds of a probability that is first kept `least` away from 0 and 1. */
export function logit(probability: number, least: number): number {
  const inside = Math.min(Math.max(probability, least), 1 - least);
  return Math.log(inside / (1 - inside));
}

export const xLogX = (count: number): number => (count > 0 ? count * Math.log(count) : 0);

export const sumXLogX = (counts: Int32Array): number =>
  counts.reduce((total, count) => total + xLogX(count), 0);
