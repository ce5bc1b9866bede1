import { Document, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import { LoomError } from "../../common/errors.js";
import { quote } from "../../common/wording.js";
import type { Codebook } from "./codebook.js";
import type { CodebookContent } from "./content.js";
import { parseCodebook } from "./parse.js";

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
export function parseYamlCodebook(text: string, path: string): Codebook {
  const lineCounter = new LineCounter();
  // The library's own check of keys is quadratic, and a value map can be long.
  const document = parseDocument(text, {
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

export function spellYaml(content: CodebookContent): string {
  const document = new Document(content, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_key, list) {
      list.flow = list.items.every((item) => isScalar(item) && String(item.value).length < 40);
    },
  });
  return document.toString({ lineWidth: 100, flowCollectionPadding: false });
}
