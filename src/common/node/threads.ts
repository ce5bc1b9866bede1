import { Piscina } from "piscina";
import { packageFile } from "./package-file.js";

/** Threads that run the default export of src/…/NAME.worker.ts. */
export function threadPool<Request, Reply>(
  name: string,
  options: ConstructorParameters<typeof Piscina>[0],
): Piscina<Request, Reply> {
  return new Piscina({
    filename: packageFile(`dist/${name}.worker.js`),
    // The host's own flags, such as --input-type or --import, are not meant for that file.
    execArgv: [],
    recordTiming: false,
    // A thread that blocks between tasks would collect no garbage, and close no file, while idle.
    atomics: "disabled",
    ...options,
  });
}
