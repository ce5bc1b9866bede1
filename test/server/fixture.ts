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
    /** Stops the server, and starts it on the same port after `meanwhile`. */
    async restart(meanwhile: () => Promise<void>) {
      await close();
      await meanwhile().finally(() => start(Number(new URL(fixture.url).port)));
    },
  };
  let close: () => Promise<void>;
  async function start(port: number): Promise<void> {
    const server = await serve({ store: fixture.store, port, limits: DEFAULT_LIMITS, ...options });
    [close, fixture.url] = [server.close, server.url];
  }
  beforeAll(async () => {
    const { dataset } = await buildBirds();
    await saveDataset(dataset, "birds", { store: fixture.store });
    fixture.session = new Session(dataset);
    await start(0);
  });
  afterAll(async () => {
    await close?.();
    rmSync(root, { recursive: true, force: true });
  });
  return fixture;
}
