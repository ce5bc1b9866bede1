import { solveLower, solveUpper } from "../../matrix.js";
import type { MultivariateStudent } from "./multivariate-student.js";
import { Student } from "../../predictive/laws/student.js";

/** A member that makes up more than this share of a point's distance cannot be subtracted from it. */
const MOST_OWN_SHARE = 1 - 1e-4;

let work = new Float64Array(0);

/** The law of each member given a point's other observed members, with the work shared among them. */
export class FullConditionals {
  private readonly gaps: number[] = [];
  private ofGaps?: MultivariateStudent;
  /** For a point without gaps: precision × offsets, and its squared Mahalanobis distance. */
  private readonly pulls: number[] = [];
  private distance = 0;

  constructor(
    private readonly law: MultivariateStudent,
    readonly point: readonly number[],
  ) {
    const { size, location } = law;
    for (let i = 0; i < size; i++) if (Number.isNaN(point[i])) this.gaps.push(i);
    if (this.gaps.length > 0) return;
    if (work.length < size) work = new Float64Array(size);
    for (let i = 0; i < size; i++) work[i] = point[i] - location[i];
    solveLower(law.factor, size, work);
    for (let i = 0; i < size; i++) this.distance += work[i] * work[i];
    solveUpper(law.factor, size, work);
    for (let i = 0; i < size; i++) this.pulls.push(work[i]);
  }

  of(member: number): Student {
    const { law, point, gaps } = this;
    if (gaps.includes(member))
      return (this.ofGaps ??= law.given(point)).member(gaps.indexOf(member));
    if (gaps.length === 0) {
      const { size } = law;
      const spread = 1 / law.precision[member * size + member];
      const shift = this.pulls[member] * spread;
      const own = shift * this.pulls[member];
      if (own < MOST_OWN_SHARE * (1 + this.distance)) {
        const width = Math.sqrt(spread * (1 + this.distance - own));
        const logConstant = law.logConstant(size) - law.logConstant(size - 1);
        return new Student(point[member] - shift, width, law.degrees + size - 1, logConstant);
      }
    }
    return law.given(point.with(member, NaN)).member(gaps.filter((gap) => gap < member).length);
  }
}
