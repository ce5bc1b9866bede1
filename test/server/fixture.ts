import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { Session } from "../../src/preql/session.js";
import { DEFAULT_LIMITS } from "../../src/server/limits.js";
import { serve, type ServeOptions } from "../../src/server/serve.js";
import { saveDataset } from "../../src/tasks/save.js";
import { buildBirds } from "../plot/birds.js";

/** A server on loopback, over a store that holds the dataset "birds". Filled in before the tests. */
export function useServer(options: Partial<ServeOptions> = {}) {
  const root = mkdtempSync(join(tmpdir(), "loom-server-"));
  const fixture = {
    root,
    store: join(root, "store"),
    url: "",
    session: undefined as unknown as Session,
  };
  let close: () => Promise<void>;
  beforeAll(async () => {
    const { dataset } = await buildBirds();
    await saveDataset(dataset, "birds", { store: fixture.store });
    const server = await serve({
      store: fixture.store,
      port: 0,
      limits: DEFAULT_LIMITS,
      ...options,
    });
    close = server.close;
    Object.assign(fixture, { url: server.url, session: new Session(dataset) });
  });
  afterAll(async () => {
    await close?.();
    rmSync(root, { recursive: true, force: true });
  });
  return fixture;
}
