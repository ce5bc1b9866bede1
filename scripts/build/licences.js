import { readFileSync, writeFileSync } from "node:fs";
import glob from "fast-glob";

/** Writes the licence of every package that one of these files belongs to. */
export function writeLicences(path, files) {
  const folders = files.flatMap(
    (input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? [],
  );
  const notices = [...new Set(folders)].sort().map((folder) => {
    const { name, version, license, author } = JSON.parse(
      readFileSync(`${folder}/package.json`, "utf8"),
    );
    const [file] = glob.sync("licen[cs]e*", { cwd: folder, caseSensitiveMatch: false });
    if (!file && !license) throw new Error(`${name} is bundled, but states no licence.`);
    const notice = file
      ? readFileSync(`${folder}/${file}`, "utf8").trim()
      : [`${license} licence`, author?.name ?? author].filter(Boolean).join(", by ");
    return `${name} ${version}\n\n${notice}\n`;
  });
  writeFileSync(path, notices.join(`\n${"-".repeat(80)}\n\n`));
}
