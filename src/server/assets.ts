import { readFile } from "node:fs/promises";
import type { FastifyInstance } from "fastify";
import { packageFile } from "../common/node/package-file.js";

const PAGE = `<!doctype html>
<html lang="en">
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>loom</title>
  <link rel="icon" href="data:,">
  <link rel="stylesheet" href="explorer.css">
  <script type="module" src="explorer.js"></script>
  <noscript>The explorer needs JavaScript. <code>loom report</code> writes a page that does not.</noscript>
</html>
`;

/** The page itself. It holds no data, so it needs no token. */
export function addAssets(app: FastifyInstance): void {
  app.get("/", (_request, reply) => reply.type("text/html; charset=utf-8").send(PAGE));
  for (const [file, type] of [
    ["explorer.js", "text/javascript"],
    ["explorer.css", "text/css"],
  ]) {
    app.get(`/${file}`, async (_request, reply) =>
      reply
        .type(`${type}; charset=utf-8`)
        .send(await readFile(packageFile(`dist/browser/${file}`))),
    );
  }
}
