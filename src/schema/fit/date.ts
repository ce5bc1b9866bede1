import { DAY, HOUR } from "../../common/time.js";
import { modelFor } from "../../model/feature.js";
import { daysOf, MEAN_MONTH, partOf, readDateCell } from "../calendar.js";
import { DATE_PARTS, type DatePart } from "../transforms.js";
import { addMainFeature, type FitContext, type Fitter } from "./fitter.js";
import { LevelCounts } from "./level-counts.js";

/** In milliseconds; each divides those before it. */
const STEPS = [DAY, HOUR, 1_800_000, 900_000, 300_000, 60_000, 1000, 1];

/** The longest usual step, no longer than `step`, of which the instant is a multiple. */
export function stepFor(instant: number, step: number): number {
  return STEPS.find((each) => each <= step && instant % each === 0) ?? 1;
}

export function dateFitter(context: FitContext): Fitter {
  const { profile, features } = context;
  const { name, spec } = profile;
  const style = profile.spelling.date;
  const counts = new Map(DATE_PARTS.map((part) => [part, new LevelCounts()]));
  let [first, last, step] = [Infinity, -Infinity, DAY];
  const levelsOf = (part: DatePart): number[] => counts.get(part)?.levels().map(Number) ?? [];

  return {
    add(cell, times) {
      const instant = readDateCell(cell, style, name);
      const date = new Date(instant);
      for (const [part, levels] of counts) levels.add(String(partOf(part, date)), times);
      [first, last, step] = [
        Math.min(first, instant),
        Math.max(last, instant),
        stepFor(instant, step),
      ];
    },
    finish() {
      const beginMonths = step === DAY && levelsOf("day").join() === "1" && !style.timeOnly;
      const monthly = beginMonths && (style.precision === "month" || levelsOf("month").length > 2);
      if (style.timeOnly) step = Math.min(step, HOUR);
      const bounds =
        first === last
          ? { lower: daysOf(first, monthly), upper: daysOf(last, monthly) }
          : style.timeOnly && { lower: 0, upper: (DAY - step) / DAY };
      const { warp, block } = spec;
      const feature = addMainFeature(context, {
        model: modelFor("real"),
        step: monthly ? MEAN_MONTH : step / DAY,
        ...bounds,
        warp,
        block,
      });
      const applies = (part: DatePart): boolean =>
        part === "hour"
          ? step < DAY || first > last
          : !style.timeOnly && (part === "month" || !monthly);
      const parts = DATE_PARTS.filter(applies).map((part) => {
        const levels = levelsOf(part);
        return {
          part,
          feature: features.add(
            name,
            { model: modelFor("unbounded levels"), levelCount: levels.length },
            part,
          ),
          levels,
        };
      });
      const span: [number, number] | undefined = first <= last ? [first, last] : undefined;
      return { form: "date", feature, style, ...(monthly && { monthly }), span, parts };
    },
  };
}
