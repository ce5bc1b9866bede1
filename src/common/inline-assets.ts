// node/assets.ts, for a bundle, which has no files beside it.
import boost from "inline:dist/kernels/boost.wasm";
import query from "inline:dist/kernels/query.wasm";
import sampler from "inline:dist/kernels/sampler.wasm";
import words from "inline:dist/words.json";
import { bytesOfBase64 } from "./bytes.js";

const KERNELS: Record<string, string> = { boost, query, sampler };

export const kernelBytes = (name: string): BufferSource => bytesOfBase64(KERNELS[name]);

export const wordListsJson = (): string => words;
