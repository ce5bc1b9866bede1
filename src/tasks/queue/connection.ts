import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { LoomError } from "../../common/errors.js";

const CONNECT_MS = 3000;
const RECONNECT_MS = 1000;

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
 * Connects at the first attempt or fails. A connection that is lost later is tried again each
 * second: `patience` times for any one command, or for ever when that is null.
 */
export async function connect(queue: string, patience: number | null): Promise<Connection> {
  const url = parseUrl(queue);
  const address = `${url.protocol}//${url.host}${url.pathname}`;
  let wasConnected = false;
  const redis = new Redis(queue, {
    ...(!url.password && { password: process.env.LOOM_QUEUE_PASSWORD || undefined }),
    lazyConnect: true,
    disconnectTimeout: 0,
    maxRetriesPerRequest: patience,
    retryStrategy: () => (wasConnected ? RECONNECT_MS : null),
  });
  // The error that `connect` rejects with says only that the connection closed; this one says why.
  let cause: Error | undefined;
  redis.on("error", (error) => (cause ??= error));
  const silence = sleep(CONNECT_MS, new Error("it does not answer"), { ref: false });
  const failure = await Promise.race([redis.connect().catch((error: Error) => error), silence]);
  if (failure ?? cause) {
    redis.disconnect();
    const { message, code } = (cause ?? failure) as NodeJS.ErrnoException;
    throw new LoomError(
      `Cannot use Redis at ${address}: ${(message || String(code)).replace(/\.$/, "")}. ` +
        "Check the address and the password, and that redis-server is running.",
    );
  }
  wasConnected = true;
  return { redis, address };
}
