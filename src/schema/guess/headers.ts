/** The words of a header, in lower case: `PassengerId` and `passenger_id` give the same. */
export function headerWords(name: string): string[] {
  const spaced = name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2");
  return spaced.toLowerCase().match(/\p{L}+/gu) ?? [];
}

/** Whether a header says that its numbers are names rather than amounts. */
export function namesCodes(name: string): boolean {
  const words = headerWords(name).slice(-2).join(" ");
  return /(?:^| )(?:id|zip|zipcode|postcode|fips|phone)$|(?<!of )\bcode$/.test(words);
}

/** Whether a header says that its numbers are amounts, however long they are. */
export function namesAmounts(name: string): boolean {
  const amount =
    /^(?:amount|asset|balance|budget|byte|cap|cost|count|debt|gdp|income|population|price|profit|revenue|sale|size|spend|sum|total|user|value|view|volume|worth)s?$/;
  const words = headerWords(name);
  return amount.test(words.at(-1) ?? "") || ["total", "sum"].includes(words[0]);
}
