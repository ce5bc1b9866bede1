import { log } from "../../../common/log.js";

/** Says what a stream could not learn from, without flooding the log of one that never ends. */
export class Complaints {
  /** By subject, such as a column. */
  private readonly counts = new Map<string, number>();

  get total(): number {
    return [...this.counts.values()].reduce((sum, count) => sum + count, 0);
  }

  /** Each subject's first three are logged, and then its 10th, 100th and so on. */
  add(subject: string, describe: () => string): void {
    const count = (this.counts.get(subject) ?? 0) + 1;
    this.counts.set(subject, count);
    if (count <= 3) log.warn(describe());
    else if (Number.isInteger(Math.log10(count))) log.warn(`${describe()} That makes ${count}.`);
  }
}
