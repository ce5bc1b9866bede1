import { logSubtract } from "./numerics.js";

/** By the modified Lentz method (DLMF 8.17.22). It converges quickly left of the beta's mean. */
function continuedFraction(x: number, a: number, b: number): number {
  let forward = 1;
  let backward = 1 / (1 - ((a + b) * x) / (a + 1) || 1e-300);
  let fraction = backward;
  for (let m = 1; m < 1e6; m++) {
    const even = (m * (b - m) * x) / ((a + 2 * m - 1) * (a + 2 * m));
    backward = 1 / (1 + even * backward || 1e-300);
    forward = 1 + even / forward || 1e-300;
    fraction *= backward * forward;
    const odd = -((a + m) * (a + b + m) * x) / ((a + 2 * m) * (a + 2 * m + 1));
    backward = 1 / (1 + odd * backward || 1e-300);
    forward = 1 + odd / forward || 1e-300;
    fraction *= backward * forward;
    if (!(Math.abs(backward * forward - 1) > 1e-14)) break;
  }
  return fraction;
}

/**
 * The log of the regularised incomplete beta function Iₓ(a, b). Callers know y = 1 − x and
 * logFront = log(xᵃ yᵇ / B(a, b)) more exactly than they could be worked out here.
 */
export function logIncompleteBeta(
  x: number,
  y: number,
  a: number,
  b: number,
  logFront: number,
): number {
  return x * (b + 1) < y * (a + 1)
    ? logFront + Math.log(continuedFraction(x, a, b) / a)
    : logSubtract(0, logFront + Math.log(continuedFraction(y, b, a) / b));
}
