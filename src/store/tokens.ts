import { createHash, type Hash, randomBytes } from "node:crypto";

export const sha256 = (): Hash => createHash("sha256");

/** Twelve hexadecimal digits, for a name that no other process will choose. */
export const uniqueToken = (): string => randomBytes(6).toString("hex");
