// A real without a warp is stored in its own units, and is standardised while the kernels have it.
import { rescaleHyperprior } from "../../hyperprior.js";
import type { Hyperpriors, Units } from "../feature-model.js";
import type { RealComponent } from "./component.js";

export function standardize(real: RealComponent, { origin, unit }: Units): RealComponent {
  return {
    ...real,
    mu: (real.mu - origin) / unit,
    sigmasq: real.sigmasq / unit / unit,
    means: real.means.map((mean, group) => (real.counts[group] > 0 ? (mean - origin) / unit : 0)),
    scatters: real.scatters.map((scatter) => scatter / unit / unit),
  };
}

export function unstandardize(real: RealComponent, { origin, unit }: Units): RealComponent {
  return {
    ...real,
    mu: origin + unit * real.mu,
    sigmasq: real.sigmasq * unit * unit,
    means: real.means.map((mean, group) => (real.counts[group] > 0 ? origin + unit * mean : 0)),
    scatters: real.scatters.map((scatter) => scatter * unit * unit),
  };
}

export function standardizeHyperpriors(
  { mu, sigmasq, kappa, nu }: Hyperpriors,
  { origin, unit }: Units,
): Hyperpriors {
  return {
    mu: mu && rescaleHyperprior(mu, origin, unit),
    sigmasq: sigmasq && rescaleHyperprior(sigmasq, 0, unit * unit),
    kappa,
    nu,
  };
}
