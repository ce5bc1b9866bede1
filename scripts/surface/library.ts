import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import type { Entry } from "./listing.js";

const INDEX = fileURLToPath(new URL("../../src/index.ts", import.meta.url));

const isOurs = ({ declarations = [] }: ts.Symbol): boolean =>
  declarations.every((node) => !node.getSourceFile().fileName.includes("/node_modules/"));

/** What a promise, a list or a union holds. */
function partsOf(checker: ts.TypeChecker, type: ts.Type): ts.Type[] {
  if (type.isUnion()) return type.types.flatMap((part) => partsOf(checker, part));
  if (!checker.isArrayType(type) && type.symbol?.name !== "Promise") return [type];
  return partsOf(checker, checker.getTypeArguments(type as ts.TypeReference)[0]);
}

function fieldsOf(checker: ts.TypeChecker, type: ts.Type): ts.Symbol[] {
  return partsOf(checker, type)
    .filter((part) => part.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))
    .flatMap((part) => checker.getPropertiesOfType(part))
    .filter((field) => isOurs(field) && !field.name.startsWith("#"));
}

/** The exports of src/index.ts, the fields of its types, and what its functions take and give. */
export function librarySurface(): Entry[] {
  const program = ts.createProgram([INDEX], {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es2023.d.ts"],
    types: [],
  });
  const checker = program.getTypeChecker();
  const source = program.getSourceFile(INDEX);
  const index = source && checker.getSymbolAtLocation(source);
  assert(index, `${INDEX} is not a module`);
  const exported = checker.getExportsOfModule(index);
  const namesOf = (type: ts.Type): string[] => fieldsOf(checker, type).map(({ name }) => name);
  const callsOf = (name: string, symbol: ts.Symbol): Entry[] =>
    checker
      .getTypeOfSymbol(symbol)
      .getCallSignatures()
      .flatMap((call): Entry[] => [
        [`${name}() takes`, call.parameters.flatMap((p) => namesOf(checker.getTypeOfSymbol(p)))],
        [`${name}() gives`, namesOf(call.getReturnType())],
      ]);

  const details = exported.flatMap((alias): Entry[] => {
    const symbol = checker.getAliasedSymbol(alias);
    if (symbol.flags & ts.SymbolFlags.Function) return callsOf(alias.name, symbol);
    return [[`type ${alias.name}`, namesOf(checker.getDeclaredTypeOfSymbol(symbol))]];
  });
  return [["exports", exported.map(({ name }) => name)], ...details];
}
