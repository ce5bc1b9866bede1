// The declarations of dist/wire.js: each message as the plain data that its codec takes and gives.
const SCALARS = { bool: "boolean", string: "string", bytes: "Uint8Array" };
const FIRST_OWN_FIELD = 100;

export const isTwin = ({ name }) => name.startsWith("exact");

function typeOf({ type, resolvedType }) {
  if (!resolvedType?.fields) return SCALARS[type] ?? "number";
  const isNested = resolvedType.parent.fields !== undefined;
  return isNested ? shapeOf(resolvedType) : resolvedType.name;
}

/** Decoding gives every list. Those that the original lacks may be left out for encoding. */
function shapeOf(message) {
  const fields = message.fieldsArray.filter((field) => !isTwin(field));
  const members = fields.map((field) => {
    const isRequired = field.required || (field.repeated && field.id < FIRST_OWN_FIELD);
    return `${field.name}${isRequired ? "" : "?"}: ${typeOf(field)}${field.repeated ? "[]" : ""}`;
  });
  return `{ ${members.join("; ")} }`;
}

export function wireTypes(messages, tagged) {
  return [
    'import type { Writer } from "protobufjs/minimal.js";',
    ...messages.map((message) => `export interface ${message.name} ${shapeOf(message)}`),
    `export interface Messages { ${messages.map(({ name }) => `${name}: ${name}`).join("; ")} }`,
    "export const CODECS: { [Name in keyof Messages]: {",
    "  encode(message: Messages[Name], writer?: Writer): Writer;",
    "  decode(bytes: Uint8Array): Messages[Name];",
    "} };",
    "export const Sparsity: { NONE: 0; SPARSE: 1; DENSE: 2; ALL: 3 };",
    `export const TAGS: Record<${tagged.map(({ name }) => `"${name}"`).join(" | ")}, number>;\n`,
  ].join("\n");
}
