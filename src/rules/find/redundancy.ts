/** Keeps the list of rules short, by leaving out those that follow from the others. */
import type { Value } from "../../schema/codec.js";
import {
  columnsOfRule,
  type Formula,
  type Implication,
  isEquation,
  type Rule,
  type Statement,
} from "../rule.js";

/** As opposed to gaps. */
export const isAboutValues = ({ premise, conclusion }: Implication): boolean =>
  !premise.values.includes(null) && !conclusion.values.includes(null);

/** Grows a set until no step adds to it. */
function closure<Item>(
  start: Iterable<Item>,
  next: (known: Set<Item>) => Iterable<Item>,
): Set<Item> {
  const known = new Set(start);
  for (let size = 0; size < known.size;) {
    size = known.size;
    for (const item of next(known)) known.add(item);
  }
  return known;
}

/** The columns that these fix: a key fixes its column, and an equation its one unknown. */
export function fixedBy(columns: Iterable<number>, rules: readonly Rule[]): Set<number> {
  return closure(columns, (known) =>
    rules.flatMap((rule) => {
      if (rule.form === "lookup") return known.has(rule.key) ? rule.column : [];
      const unknown = isEquation(rule)
        ? columnsOfRule(rule).filter((column) => !known.has(column))
        : [];
      return unknown.length === 1 ? unknown : [];
    }),
  );
}

/** The columns that a whole is at least, as far as its order or its sum shows. Parts are taken to be 0 or more. */
function lesserColumns(rule: Rule): number[] {
  if (rule.form !== "formula" || rule.comparison[0] === "<" || rule.power !== 1) return [];
  const isSum = rule.terms.every(
    ({ coefficient, factors }) => coefficient > 0 && factors.length < 2,
  );
  return isSum ? columnsOfRule(rule).slice(1) : [];
}

function orderFollows(order: Formula, others: readonly Rule[]): boolean {
  const [whole, ...parts] = columnsOfRule(order);
  const covers = (rule: Rule): boolean =>
    [whole, ...parts].every((column) => columnsOfRule(rule).includes(column));
  if (others.some((rule) => isEquation(rule) && covers(rule))) return true;
  const below = closure([whole], (known) =>
    others.flatMap((rule) =>
      rule.form === "formula" && known.has(rule.column) ? lesserColumns(rule) : [],
    ),
  );
  return parts.length === 1 && below.has(parts[0]);
}

const negation = (statement: Statement): Statement => ({
  ...statement,
  negated: !statement.negated,
});

/** Of a column with two values, "not the one" is "the other". */
function entails(
  known: Statement,
  wanted: Statement,
  valuesOf: (column: number) => readonly Value[],
): boolean {
  if (known.column !== wanted.column) return false;
  const allows = ({ values, negated }: Statement, value: Value): boolean =>
    values.includes(value) !== negated;
  const gap = known.values.includes(null) || wanted.values.includes(null) ? [null] : [];
  return [...gap, ...valuesOf(known.column)].every(
    (value) => !allows(known, value) || allows(wanted, value),
  );
}

/** Each way in which a rule may be used: forwards, and from a false conclusion backwards. */
function stepsOf({ premise, conclusion, isMutual }: Implication): [Statement, Statement][] {
  const steps: [Statement, Statement][] = isMutual
    ? [
        [premise, conclusion],
        [conclusion, premise],
      ]
    : [[premise, conclusion]];
  return [
    ...steps,
    ...steps.map(([from, to]): [Statement, Statement] => [negation(to), negation(from)]),
  ];
}

function implicationFollows(
  rule: Implication,
  others: readonly Rule[],
  valuesOf: (column: number) => readonly Value[],
): boolean {
  const { premise, conclusion } = rule;
  const pair = [premise.column, conclusion.column];
  const isTied = pair.some((column, at) => fixedBy([column], others).has(pair[1 - at]));
  const shareEquation = others.some(
    (each) => isEquation(each) && pair.every((column) => columnsOfRule(each).includes(column)),
  );
  if (isAboutValues(rule) && (isTied || shareEquation)) return true;

  // A rule both ways settles all that there is to say of the values that it lists.
  const lists = (each: Implication, { column, values }: Statement): boolean =>
    [each.premise, each.conclusion].some(
      (its) => its.column === column && values.every((value) => its.values.includes(value)),
    );
  if (
    rule.isMutual &&
    others.some(
      (each) =>
        each.form === "implication" &&
        each.isMutual &&
        lists(each, premise) &&
        lists(each, conclusion),
    )
  )
    return true;

  const steps = others.flatMap((each) => (each.form === "implication" ? stepsOf(each) : []));
  const leadsTo = (start: Statement, end: Statement): boolean => {
    const reached = new Set([start]);
    for (const known of reached) {
      if (entails(known, end, valuesOf)) return true;
      for (const [from, to] of steps) if (entails(known, from, valuesOf)) reached.add(to);
    }
    return false;
  };
  const starts = premise.negated
    ? [premise]
    : premise.values.map((value) => ({ ...premise, values: [value] }));
  return (
    starts.every((start) => leadsTo(start, conclusion)) &&
    (!rule.isMutual || leadsTo(conclusion, premise))
  );
}

/**
 * `found` without what follows from the rest of it and from `declared`. The last are the first to
 * go. `valuesOf` gives a column's values, in which one of the rare ones may stand for them all.
 */
export function withoutRedundant(
  found: readonly Rule[],
  declared: readonly Rule[],
  valuesOf: (column: number) => readonly Value[],
): Rule[] {
  const follows = (rule: Rule, others: Rule[]): boolean => {
    if (rule.form === "implication") return implicationFollows(rule, others, valuesOf);
    if (rule.form === "formula" && !isEquation(rule)) return orderFollows(rule, others);
    const [column, ...inputs] = columnsOfRule(rule);
    // A lookup knows only the keys that it has seen, so it cannot stand in for an equation.
    return fixedBy(inputs, rule.form === "lookup" ? others : others.filter(isEquation)).has(column);
  };
  const kept = [...found];
  for (let at = kept.length - 1; at >= 0; at--)
    if (follows(kept[at], [...declared, ...kept.slice(0, at), ...kept.slice(at + 1)]))
      kept.splice(at, 1);
  return kept;
}
