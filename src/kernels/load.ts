import { readFileSync } from "node:fs";
import { packageFile } from "../common/package-file.js";

const compiled = new Map<string, WebAssembly.Module>();

/** A new instance, with a memory of its own, of the kernels in `assembly/NAME`. */
export function instantiateKernels<Exports>(name: string, imports?: WebAssembly.Imports): Exports {
  let module = compiled.get(name);
  if (!module) {
    module = new WebAssembly.Module(readFileSync(packageFile(`dist/kernels/${name}.wasm`)));
    compiled.set(name, module);
  }
  return new WebAssembly.Instance(module, imports).exports as Exports;
}
