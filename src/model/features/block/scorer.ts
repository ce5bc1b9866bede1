import type { QueryMemory, Slot } from "../../../kernels/query.js";
import { type ScoringBatch, BATCH_ROWS } from "../../predictive/batch.js";
import type { PairScorer, Scorer } from "../predictive.js";
import { pointsIn, studentScorer } from "../real/scorer.js";
import type { Member } from "./law.js";
import type { MultivariateStudent } from "./multivariate-student.js";

/** The kernel reads up to three rows beyond the last. */
const STEP = BATCH_ROWS + 4;

/** Lays out a block's groups and rows as the kernels read them. */
class BlockTables {
  readonly groups: Slot;
  readonly scratch: Slot;
  private readonly points: Slot;
  private readonly patterns: Slot;
  private hasPrecision = false;

  constructor(
    private readonly members: Member[],
    private readonly laws: MultivariateStudent[],
    private readonly memory: QueryMemory,
  ) {
    const size = members.length;
    const fieldCount = 3 * size * size + 2 * size + 2;
    const groups = (this.groups = memory.allocate(fieldCount * laws.length));
    laws.forEach((law, index) => {
      const constants = members.map((_, i) => law.logConstant(i + 1));
      memory.setPaired(groups, fieldCount, index, law.location);
      memory.setPaired(groups, fieldCount, index, law.shape, size);
      memory.setPaired(
        groups,
        fieldCount,
        index,
        [...constants, law.degrees],
        fieldCount - size - 2,
      );
    });
    this.points = memory.scratch("block rows", (size + 1) * STEP);
    this.patterns = memory.scratch("block patterns", (BATCH_ROWS * (size + 2)) / 2);
    this.scratch = memory.scratch("block factor", 4 * STEP + 2 * size * (size + 4));
    memory.kernels.factorBlock(groups, laws.length, size, this.scratch);
  }

  addScores(batch: ScoringBatch, scores: Slot): void {
    const { members, memory, points, patterns, groups, scratch } = this;
    const { kernels } = memory;
    const { rowCount, scaled } = batch;
    const size = members.length;
    const stride = this.laws.length;
    const logSlopes = points + size * STEP;
    memory.doubles.fill(0, logSlopes, logSlopes + rowCount);
    for (let member = 0, column = points; member < size; member++, column += STEP) {
      const { featureId, axis } = members[member];
      batch.copyColumn(featureId, memory.doubles, column);
      if (batch.mayHave(featureId))
        kernels.warpColumn(column, rowCount, logSlopes, axis.placeIn(memory), 1);
    }
    if (kernels.findPatterns(points, rowCount, STEP, size, patterns) && !this.hasPrecision) {
      kernels.invertBlock(groups, stride, size);
      this.hasPrecision = true;
    }
    kernels.addBlock(
      scores,
      rowCount,
      stride,
      points,
      STEP,
      patterns,
      groups,
      scaled ? 0 : 1,
      size,
      scratch,
    );
  }
}

/** A member that comes alone is scored as any real is, without the tables of the whole block. */
export function blockScorer(
  members: Member[],
  laws: MultivariateStudent[],
  memory: QueryMemory,
): Scorer {
  let tables: BlockTables | undefined;
  const tablesOf = (): BlockTables => (tables ??= new BlockTables(members, laws, memory));
  const alone: Scorer[] = [];
  const scorerOf = (member: number): Scorer =>
    studentScorer(
      members[member],
      laws.map((law) => ({ law: law.member(member), logMass: 0 })),
      memory,
    );
  const score: Scorer = (batch, scores) => {
    const isPresent = ({ featureId }: Member): boolean => batch.mayHave(featureId);
    const first = members.findIndex(isPresent);
    if (first !== members.findLastIndex(isPresent)) tablesOf().addScores(batch, scores);
    else if (first >= 0) (alone[first] ??= scorerOf(first))(batch, scores);
  };

  const points = pointsIn(memory);
  const places = new Map(members.map(({ featureId }, member) => [featureId, member]));
  const pairs: PairScorer = {
    keep(rowCount, columns, step) {
      memory.doubles.copyWithin(columns, points, points + rowCount);
      memory.doubles.copyWithin(
        columns + step,
        points + BATCH_ROWS,
        points + BATCH_ROWS + rowCount,
      );
    },
    add(totals, rowCount, { featureIds, kept, step, weights, logShare }) {
      const { groups, scratch } = tablesOf();
      const a = places.get(featureIds[0]) as number;
      const b = places.get(featureIds[1]) as number;
      memory.kernels.addMemberPair(
        totals,
        rowCount,
        step,
        kept[0],
        kept[1],
        a,
        b,
        groups,
        members.length,
        weights,
        laws.length,
        logShare,
        scratch,
      );
    },
  };
  return Object.assign(score, { pairs });
}
