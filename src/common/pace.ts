import type { Progress } from "./progress.js";

export function formatDuration(seconds: number): string {
  if (seconds < 59.5) return `${Math.max(Math.round(seconds), 1)}s`;
  const minutes = Math.floor(Math.round(seconds) / 60);
  if (minutes < 60) return `${minutes}m ${Math.round(seconds) % 60}s`;
  return `${Math.floor(minutes / 60)}h ${minutes % 60}m`;
}

/** Estimates time remaining from the pace since a stage was first reported, as it may be resuming. */
export class Pace {
  private readonly began = performance.now();

  constructor(readonly first: Progress) {}

  secondsLeft({ fraction = 0 }: Progress): number | undefined {
    const gained = fraction - (this.first.fraction ?? 0);
    if (gained <= 0) return undefined;
    return ((performance.now() - this.began) / 1000 / gained) * (1 - fraction);
  }
}
