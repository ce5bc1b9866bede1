import type { ChainState, LiveKind } from "../state.js";
import { groupLimitOf } from "../workspace/workspace.js";

/**
 * Sequentially allocated splits and merges of groups (Dahl and Newcomb, 2022). Half the attempts
 * pick two rows of one group and half pick rows of two, however many groups there are.
 */
export function splitMergeRows(state: ChainState, kind: LiveKind, attempts: number): void {
  const { rows, random, workspace } = state;
  const { groupIds, clustering } = kind;
  const members = Array.from(kind.groupSizes, (): number[] => []);
  for (const row of rows) members[groupIds[row]].push(row);
  let groupCount = members.length;
  let changed = false;
  const sides = state.takeGroupIds();
  workspace.loadEmpty(kind.components, clustering);
  state.meter.seat(rows.length);
  const groupLimit = groupLimitOf(kind.components);

  for (let attempt = 0; attempt < attempts; attempt++) {
    const first = rows[random.below(rows.length)];
    const own = groupIds[first];
    const splitting = random.uniform() < 0.5;
    if (members[own].length === (splitting ? 1 : rows.length)) continue;
    if (splitting && groupCount >= groupLimit) continue;
    const pool = splitting ? members[own] : rows;
    let second = first;
    while (splitting ? second === first : groupIds[second] === own)
      second = pool[random.below(pool.length)];
    const other = groupIds[second];
    const rest = (splitting ? members[own] : members[own].concat(members[other])).filter(
      (row) => row !== first && row !== second,
    );
    const involved = new Int32Array([first, second].concat(random.shuffle(rest)));

    for (const row of involved) sides[row] = groupIds[row] === own ? 0 : 1;
    const restoreLatents = state.saveLatents(kind.components, involved);
    const current = workspace.allocate(involved, sides, splitting ? 1 : 2, true);
    const proposed = workspace.allocate(involved, sides, splitting ? 2 : 1, false);

    // For the split against the merge: the prior's extra group, and the chances of picking this pair.
    const kept = involved.filter((row) => sides[row] === 0);
    const firstSide = splitting ? kept.length : members[own].length;
    const newGroupWeight =
      clustering.alpha + clustering.discount * (splitting ? groupCount : groupCount - 1);
    const splitOdds = Math.log(
      (newGroupWeight * (involved.length - 1)) / (rows.length - firstSide),
    );
    if (!(Math.log(random.uniform()) < proposed - current + (splitting ? splitOdds : -splitOdds))) {
      restoreLatents();
      continue;
    }
    changed = true;
    groupCount += splitting ? 1 : -1;
    members[own] = Array.from(kept);
    members[splitting ? members.length : other] = Array.from(
      involved.filter((row) => sides[row] === 1),
    );
    for (const row of involved) groupIds[row] = sides[row] === 0 ? own : members.length - 1;
  }
  state.handBack(sides);
  if (changed) state.retally(kind);
}
