import { kernelBytes } from "../common/host.js";

const compiled = new Map<string, WebAssembly.Module>();

/** A new instance, with a memory of its own, of the kernels in `assembly/NAME`. */
export function instantiateKernels<Exports>(name: string, imports?: WebAssembly.Imports): Exports {
  let module = compiled.get(name);
  if (!module) {
    module = new WebAssembly.Module(kernelBytes(name));
    compiled.set(name, module);
  }
  return new WebAssembly.Instance(module, imports).exports as Exports;
}
