import type { BaseType } from "../../schema/types.js";

/** What the app calls each type. */
export const TYPE_TITLES: Record<BaseType, string> = {
  real: "Number",
  count: "Count",
  percent: "Percentage",
  sparse_real: "Number, often zero",
  duration: "Duration",
  mixed: "Numbers and labels",
  date: "Date or time",
  boolean: "Yes or no",
  categorical: "Category",
  unbounded_categorical: "Category, with more to come",
  ordinal: "Ordered category",
  text: "Text",
  tags: "List of tags",
  id: "Names the rows",
  weight: "Weight of the row",
  unused: "Leave out",
};
