import { readFileSync } from "node:fs";
import protobuf from "protobufjs";
import { packageFile } from "../../src/common/node/package-file.js";

/** The schema as Loom 0.2 knows it: none of our fields, and a required topology. */
const text = readFileSync(packageFile("proto/loom.proto"), "utf8")
  .replace(/^.* = 1\d\d\b.*$/gm, "")
  .replace("optional PitmanYor topology", "required PitmanYor topology");
const { root } = protobuf.parse(text);

export const classicType = (name: string) => root.lookupType(`loom.${name}`);
