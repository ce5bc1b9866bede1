import { compareText } from "../feature-list.js";
import { levelKey } from "../levels.js";
import { detached } from "../survey/tally.js";

/** Counts levels, joining the spellings of each under the first that came. */
export class LevelCounts {
  private readonly entries = new Map<string, { key: string; level: string; count: number }>();

  get size(): number {
    return this.entries.size;
  }

  has(level: string): boolean {
    return this.entries.has(levelKey(level));
  }

  add(level: string, times: number): void {
    const entry = this.entries.get(level) ?? this.entries.get(levelKey(level));
    if (entry) entry.count += times;
    else {
      const own = detached(level);
      this.entries.set(levelKey(own), { key: levelKey(own), level: own, count: times });
    }
  }

  /** By falling frequency. Ties go by spelling, so that the order of the rows does not matter. */
  ranked(): { level: string; count: number }[] {
    return [...this.entries.values()].sort(
      (a, b) => b.count - a.count || compareText(a.key, b.key),
    );
  }

  levels(): string[] {
    return this.ranked().map(({ level }) => level);
  }
}
