/** loom's messages name flags and options. A page has controls in their place, or nothing. */
import type { BaseType } from "../../schema/types.js";
import { TYPE_TITLES } from "./type-titles.js";

/** By flag or option, what the page calls its control. */
const CONTROLS: [RegExp, string][] = [
  [/--min-count|"minCount"/g, "“Hide among”"],
  [/"count"(?= is| takes)/g, "“Rows”"],
  [/"seed"(?= takes)/g, "“Seed”"],
  [/with --confidence [\d.]+/g, "with “Fill”"],
  [/\bThe summary has\b/g, "The overview has"],
];

/** In the app, a table is declared and fitted under one button. */
const REFITTING: [RegExp, string][] = [
  [/declare (".*)" optional_\w+/g, 'press “Change types” and tick “Empty means none” for $1"'],
  [/" optional_\w+/g, '"'],
  [/declare (".*") categorical/g, "press “Change types” and choose “Category” for $1"],
  [/Fit again with [\w ]+`\w+`/g, "Press “Change types” and choose a thorough fit"],
];

const TYPE = `(?:${Object.keys(TYPE_TITLES).join("|")})\\b`;
const DECLARING = new RegExp(`([Dd])eclare it (${TYPE}(?:(?:, | or )${TYPE})*)`, "g");

/** The app's user knows the types only by the titles in its list. */
const withTypeTitles = (text: string): string =>
  text.replace(DECLARING, (_, initial: string, types: string) => {
    const titles = types.replace(RegExp(TYPE, "g"), (type) => `“${TYPE_TITLES[type as BaseType]}”`);
    return `${initial === "D" ? "Give" : "give"} it the type ${titles}`;
  });

const QUOTED = /"(?:[^"\\]|\\.)*"/g;
/** Whoever has started a server can start it with another limit. */
const COMMANDS = /`loom [^`]*`|raise (?:the server's|its) --[\w-]+/g;
const OF_THE_API = /(?<![\w-])--[a-z]|codebook|\{ \w+:|\bthe type mixed\b|`(?!loom )\w/;

/** Drops the clauses of a sentence from the first that fails, or all of it if its opening does. */
function pruned(sentence: string, fails: (text: string) => boolean): string {
  const clauses = sentence.split(/(?=, or |; )/);
  const end = clauses.findIndex(fails);
  return end < 0 ? sentence : end === 0 ? "" : `${clauses.slice(0, end).join("")}.`;
}

/**
 * A message without the advice that the page's user cannot follow. Its first sentence says what is
 * wrong, so that stays. Whole commands stay too, where there is a terminal.
 */
export function forPage(
  message: string,
  hasTerminal: boolean,
  controls: [RegExp, string][] = [],
): string {
  const named = [...controls, ...CONTROLS, ...(hasTerminal ? [] : REFITTING)].reduce(
    (text, [option, control]) => text.replace(option, control),
    message,
  );
  // The user's own text may hold anything, so it is set aside meanwhile.
  const quotes: string[] = [];
  const masked = named.replace(QUOTED, (quote) => `\ue000${quotes.push(quote) - 1}\ue000`);
  const fails = (text: string): boolean =>
    OF_THE_API.test(text.replace(COMMANDS, "")) || (!hasTerminal && text.includes("`loom "));
  return (hasTerminal ? masked : withTypeTitles(masked))
    .split(/(?<=[.?]) (?=[A-Z\ue000])/)
    .map((sentence, at) => pruned(sentence, fails) || (at === 0 ? sentence : ""))
    .filter((sentence) => sentence !== "")
    .join(" ")
    .replace(/\ue000(\d+)\ue000/g, (_, at: string) => quotes[Number(at)]);
}
