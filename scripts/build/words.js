// Writes dist/words.json: those of Faker's English lists that made-up names are drawn from. The
// whole of Faker would be half of a browser's download.
import { mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const WORDS_SOURCE = fileURLToPath(import.meta.resolve("@faker-js/faker/locale/en"));

export async function buildWords() {
  const { faker } = await import("@faker-js/faker/locale/en");
  const { person, location, lorem } = faker.definitions;
  const plain = (words) => words.filter((word) => /^[A-Za-z][a-z]+$/.test(word));
  const lists = {
    female: plain(person.first_name.female),
    male: plain(person.first_name.male),
    unisex: plain(person.first_name.generic),
    surname: plain(person.last_name.generic),
    town: plain(location.city_name),
    word: plain(lorem.word),
  };
  mkdirSync("dist", { recursive: true });
  writeFileSync("dist/words.json", JSON.stringify(lists));
}
