import { counted, quote, whole } from "../../common/wording.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Context } from "../context.js";
import type { Forecast } from "../forecast.js";
import { cumulativeAround, positionReader } from "../positions.js";
import { quantileOf, tallyOf } from "../tally.js";

/** A number is right within this share of its column's interquartile range: 0.45 σ of a Gaussian. */
const TOLERANCE = 1 / 3;
/** A guess is more likely wrong than right. */
const GUESS = 0.5;
/** A column is named when more than this share of its fills are guesses. */
const MANY_GUESSES = 0.25;
const COLUMNS_NAMED = 5;

type Confidence = (forecast: Forecast, value: Value) => number;

/** The probability that a fill of the column is right. */
function confidenceIn(context: Context, column: ColumnCodec): Confidence {
  const positionOf = positionReader(column);
  const ordered = column.target().numeric && tallyOf(context, column).ordered;
  const quartile = (share: number): number => (ordered && quantileOf(ordered, share)) ?? 0;
  const tolerance = TOLERANCE * (quartile(0.75) - quartile(0.25));
  const row = context.codec.blankRow();
  return (forecast, value) => {
    const { chances, curve, words } = forecast;
    const own = chances.find((chance) => chance.value === value);
    if (own && (own.position === undefined || !curve)) return own.probability;
    if (words) {
      const each = words.list.map(({ probability }) => Math.max(probability, 1 - probability));
      return each.reduce((all, word) => all * word, words.probability);
    }
    // A mean need not be a value that the column can hold.
    if (typeof value !== "number") column.encode(value, row);
    const position = typeof value === "number" ? value : positionOf(row);
    const [below, through] = cumulativeAround(forecast, position - tolerance, position + tolerance);
    return through - below;
  };
}

interface ColumnFills {
  confidence: Confidence;
  fills: number;
  guesses: number;
  /** The sum of the guesses' confidences. */
  right: number;
}

/** Judges the fills of a table, and tells where many were guesses. */
export class FillJudge {
  private readonly columns = new Map<ColumnCodec, ColumnFills>();

  /** A fill of less than `least` confidence is not made. */
  constructor(
    private readonly context: Context,
    private readonly least?: number,
  ) {}

  accepts(forecast: Forecast, value: Value): boolean {
    const fills = this.fillsOf(forecast.column);
    const confidence = fills.confidence(forecast, value);
    if (this.least !== undefined) return confidence >= this.least;
    fills.fills++;
    if (confidence < GUESS) {
      fills.guesses++;
      fills.right += confidence;
    }
    return true;
  }

  warn(): void {
    const guessed = [...this.columns]
      .filter(([, { fills, guesses }]) => guesses > MANY_GUESSES * fills)
      .sort(([, a], [, b]) => b.guesses - a.guesses);
    if (guessed.length === 0) return;
    const named = guessed.slice(0, COLUMNS_NAMED).map(([{ name }, { fills, guesses, right }]) => {
      const sure = Math.floor((100 * right) / guesses);
      return `${whole(guesses)} of ${whole(fills)} in ${quote(name)} (${sure}% sure on average)`;
    });
    if (guessed.length > COLUMNS_NAMED)
      named.push(`some in ${counted(guessed.length - COLUMNS_NAMED, "more column")}`);
    this.context.warnings.add(
      `Some fills are guesses, more likely wrong than right: ${named.join(", ")}. Leave them empty with --confidence ${GUESS}, or draw several tables with --count.`,
    );
  }

  private fillsOf(column: ColumnCodec): ColumnFills {
    let fills = this.columns.get(column);
    if (!fills) {
      fills = { confidence: confidenceIn(this.context, column), fills: 0, guesses: 0, right: 0 };
      this.columns.set(column, fills);
    }
    return fills;
  }
}
