import type { Hash } from "node:crypto";

// Loaded on first use, since a query needs none of it and starts sooner without.
const crypto = (): typeof import("node:crypto") => process.getBuiltinModule("node:crypto");

export const sha256 = (): Hash => crypto().createHash("sha256");

/** Twelve hexadecimal digits, for a name that no other process will choose. */
export const uniqueToken = (): string => crypto().randomBytes(6).toString("hex");
