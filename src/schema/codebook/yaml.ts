import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { type Document, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import { LoomError } from "../../common/errors.js";
import { quote } from "../../common/wording.js";
import { noteInput } from "../../store/ownership/named-files.js";
import { explainFileError } from "../../table/disk/file-error.js";
import type { Codebook } from "./codebook.js";
import { parseCodebook } from "./parse.js";

const LARGEST_CODEBOOK = 256 * 2 ** 20;

function readText(path: string): string {
  // Its comments are not read.
  noteInput(path, () => true);
  try {
    const file = readFileSync(path);
    const bytes = /\.gz$/i.test(path)
      ? gunzipSync(file, { maxOutputLength: LARGEST_CODEBOOK })
      : file;
    const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    const explained = explainFileError(error, `Cannot read ${path}`);
    if (explained instanceof LoomError) throw explained;
    throw new LoomError(`${path} is damaged, or not in UTF-8. Save it again.`, { cause: error });
  }
}

/**
 * Keeps scalars as written, so that the level 02134 is not the number 2134, and turns a tag into a
 * mapping with one key, which is how Lace writes its variants in JSON.
 */
function plainContent(
  document: Document,
  fail: (offset: number, problem: string) => never,
): unknown {
  visit(document, {
    Scalar(_key, node, path) {
      if (node.value !== null || (node.source && isSeq(path.at(-1)))) node.value = node.source;
    },
    Map(_key, { items }) {
      const keys = new Set<string | undefined>();
      for (const { key } of items) {
        if (!isScalar(key)) fail(isNode(key) ? (key.range?.[0] ?? 0) : 0, "a key must be text");
        if (keys.has(key.source))
          fail(key.range?.[0] ?? 0, `the key ${quote(key.source)} comes twice`);
        keys.add(key.source);
      }
    },
  });
  visit(document, {
    Value(_key, node) {
      if (!node.tag?.startsWith("!")) return undefined;
      const name = node.tag.slice(1);
      delete node.tag;
      return document.createNode(new Map([[name, node]]));
    },
  });
  try {
    return document.toJS();
  } catch (error) {
    return fail(0, (error as Error).message);
  }
}

/** Reads YAML, of which JSON is a part. */
export function readCodebookFile(path: string): Codebook {
  const lineCounter = new LineCounter();
  // The library's own check of keys is quadratic, and a value map can be long.
  const document = parseDocument(readText(path), {
    lineCounter,
    prettyErrors: false,
    uniqueKeys: false,
  });
  const fail = (offset: number, problem: string): never => {
    const { line, col } = lineCounter.linePos(offset);
    throw new LoomError(
      `${path}, line ${line}, column ${col}: ${problem}. Mend the codebook there.`,
    );
  };
  for (const { pos, message } of document.errors) fail(pos[0], message);
  const lineOf = (keys: readonly (string | number)[]): number | undefined => {
    const node = document.getIn(keys, true);
    if (isNode(node) && node.range) return lineCounter.linePos(node.range[0]).line;
    return keys.length > 1 ? lineOf(keys.slice(0, -1)) : undefined;
  };
  return parseCodebook(plainContent(document, fail), path, lineOf);
}
