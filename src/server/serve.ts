import { randomBytes } from "node:crypto";
import { type AddressInfo, isIPv6 } from "node:net";
import { hostname } from "node:os";
import { LoomError } from "../common/errors.js";
import { createApp } from "./app.js";
import { Catalog } from "./catalog.js";
import { type Access, isLoopback } from "./guard.js";
import { DEFAULT_LIMITS, type Limits } from "./limits.js";
import { Workers } from "./workers.js";

export interface ServeOptions extends Partial<Access> {
  /** The one dataset to offer. By default, the whole store. */
  name?: string;
  store?: string;
  /** 0 takes any free port. */
  port: number;
  limits?: Limits;
}

export interface Server {
  url: string;
  token?: string;
  close(): Promise<void>;
}

const LISTENING_REMEDIES: Partial<Record<string, string>> = {
  EADDRINUSE: "it is in use. Choose another with --port, or --port 0 for any free one",
  ERR_SOCKET_BAD_PORT: "a port is a whole number up to 65535",
  EACCES: "that takes privileges. Choose a --port from 1024 up",
};

/** A server that other machines can reach always has a token. */
export function accessOf({
  host = "127.0.0.1",
  allowedHosts = [],
  token,
}: Partial<Access>): Access {
  if (isLoopback(host)) return { host, allowedHosts, token };
  return {
    host,
    allowedHosts: [...allowedHosts, hostname()],
    token: token ?? randomBytes(24).toString("base64url"),
  };
}

export async function serve(options: ServeOptions): Promise<Server> {
  const { name, store, port, limits = DEFAULT_LIMITS } = options;
  const access = accessOf(options);
  const { host, token } = access;
  const catalog = new Catalog(store, name);
  const app = createApp({ catalog, workers: new Workers(), limits }, access);
  try {
    await app.listen({ host, port });
  } catch (error) {
    await app.close();
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new LoomError(
      `Cannot listen on port ${port} of ${host}: ${LISTENING_REMEDIES[code] ?? message}.`,
    );
  }
  const shown = ["0.0.0.0", "::"].includes(host) ? hostname() : isIPv6(host) ? `[${host}]` : host;
  const url = `http://${shown}:${(app.server.address() as AddressInfo).port}/`;
  return { url, token, close: () => app.close() };
}
