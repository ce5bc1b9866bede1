import { isIP } from "node:net";
import { unescape } from "node:querystring";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis, type RedisOptions } from "ioredis";
import { LoomError } from "../../common/errors.js";

const CONNECT_MS = 3000;
const RECONNECT_MS = 1000;

/** Replies by which a server asks for patience, as it does while it starts or fails over. */
const PASSING_REPLY = /^(LOADING|BUSY|TRYAGAIN|MASTERDOWN|UNBLOCKED)\b/;
const CLUSTER_REPLY = /\b(CROSSSLOT|MOVED|CLUSTERDOWN|cluster mode)\b/;
const NO_CLUSTER = "it is a Redis Cluster, which loom does not support. Use a single server.";

export interface Connection {
  redis: Redis;
  /** Says which server without its password. Only this may appear in a message. */
  address: string;
}

function parseUrl(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const isPlain = url && /^(\/\d*)?$/.test(url.pathname) && !url.search && !url.hash;
  if (
    isPlain &&
    /^rediss?:$/.test(url.protocol) &&
    url.hostname &&
    !/%(?![\da-f]{2})/i.test(text)
  ) {
    return url;
  }
  // The text is not repeated: where it is malformed, there is no telling which part is secret.
  throw new LoomError(
    "--queue must look like redis://[[USER]:PASSWORD@]HOST[:PORT][/DB], or rediss:// for TLS. " +
      "Percent-encode signs in a password, or put it in LOOM_QUEUE_PASSWORD.",
  );
}

/**
 * ioredis is not given the URL itself. It would take `REDISS:` for plain text, send no server
 * name, and let a URL's empty password override ours.
 */
function optionsOf(url: URL): RedisOptions {
  const host = url.hostname.replace(/^\[|\]$/g, "");
  return {
    host,
    port: Number(url.port || 6379),
    db: Number(url.pathname.slice(1)),
    username: unescape(url.username) || undefined,
    password: unescape(url.password) || process.env.LOOM_QUEUE_PASSWORD || undefined,
    // TLS has no place for an IP address as the server's name.
    ...(url.protocol === "rediss:" && { tls: isIP(host) ? {} : { servername: host } }),
  };
}

/** Whether the server has said no, so that trying again would get the same answer. */
export const isRefusal = ({ name, message }: Error): boolean =>
  name === "ReplyError" && !PASSING_REPLY.test(message);

export function unusable(address: string, error: Error, remedy: string): LoomError {
  const { name, message, code } = error as NodeJS.ErrnoException;
  const fault =
    name === "MaxRetriesPerRequestError" ? "the connection was lost" : message || String(code);
  const advice = fault.includes("NOPERM")
    ? "Allow the user that command and the keys bull:loom:*."
    : remedy;
  const reason = CLUSTER_REPLY.test(fault) ? NO_CLUSTER : `${fault.replace(/\.$/, "")}. ${advice}`;
  return new LoomError(`Cannot use Redis at ${address}: ${reason}`);
}

/**
 * Connects at the first attempt or fails. A connection that is lost later is tried again each
 * second: `patience` times for any one command, or for ever when that is null.
 */
export async function connect(queue: string, patience: number | null): Promise<Connection> {
  const url = parseUrl(queue);
  const address = `${url.protocol}//${url.host}${url.pathname}`;
  let wasConnected = false;
  const redis = new Redis({
    ...optionsOf(url),
    lazyConnect: true,
    disconnectTimeout: 0,
    maxRetriesPerRequest: patience,
    retryStrategy: () => (wasConnected ? RECONNECT_MS : null),
  });
  // The error that `connect` rejects with says only that the connection closed; this one says why.
  let cause: Error | undefined;
  redis.on("error", (error) => (cause ??= error));
  async function greet(): Promise<Error | undefined> {
    await redis.connect();
    // BullMQ needs INFO too, and without it retries for ever.
    return /^cluster_enabled:1/m.test(await redis.info()) ? new Error("cluster mode") : undefined;
  }
  const silence = sleep(CONNECT_MS, new Error("it does not answer"), { ref: false });
  const failure = await Promise.race([greet().catch((error: Error) => error), silence]);
  const fault = cause ?? failure;
  if (fault) {
    redis.disconnect();
    throw unusable(
      address,
      fault,
      "Check the address and the password, and that redis-server is running.",
    );
  }
  wasConnected = true;
  return { redis, address };
}
