/** A fenced block that is meant to run. */
interface Block {
  language: string;
  line: number;
  code: string;
}

/** A piece of shell, and where a reader finds it. */
export interface Step {
  place: string;
  script: string;
}

function blocksOf(markdown: string): Block[] {
  const fences = markdown.matchAll(/^( *)(`{3,})([^\n`]*)\n(.*?)^\1\2$/gms);
  return Array.from(fences, ({ 1: indent, 3: label, 4: code, index }) => ({
    language: label.trim(),
    line: markdown.slice(0, index).split("\n").length,
    code: code.replaceAll(new RegExp(`^${indent}`, "gm"), ""),
  })).filter(({ language }) => language === "sh" || language === "js");
}

const startsProgram = ({ code }: Block): boolean => /^import .*"loom-crosscat"/m.test(code);

/**
 * A page's `sh` and `js` blocks in order; any other label, such as `sh no-run`, is passed over. A
 * `js` block that does not import the library continues the one before, and they run as one module.
 */
export function stepsOf(page: string, markdown: string): Step[] {
  const blocks = blocksOf(markdown);
  let program = "";
  return blocks.flatMap((block, at): Step[] => {
    const place = `${page}:${block.line}`;
    if (block.language === "sh") return [{ place, script: block.code }];
    program = (startsProgram(block) ? "" : program) + block.code;
    const next = blocks.slice(at + 1).find(({ language }) => language === "js");
    if (next && !startsProgram(next)) return [];
    return [
      {
        place,
        script: `cat >example.mjs <<'END_OF_EXAMPLE'\n${program}END_OF_EXAMPLE\nnode example.mjs\n`,
      },
    ];
  });
}
