import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** The absolute path of a file that ships with the package, from the sources and from dist alike. */
export function packageFile(relativePath: string): string {
  const manifest = createRequire(import.meta.url).resolve("#package/package.json");
  return join(dirname(manifest), relativePath);
}
