import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http";
import { isIP } from "node:net";
import { Refusal } from "./limits.js";

/** Who may use a server. */
export interface Access {
  /** The address or name that it listens on. */
  host: string;
  /** Further names that it is reached by. */
  allowedHosts: readonly string[];
  token?: string;
}

export function isLoopback(host: string): boolean {
  return ["localhost", "::1"].includes(host) || (isIP(host) === 4 && host.startsWith("127."));
}

/** Any port passes, since a tunnel or a container may map it. */
function isOwnHost(header: string, { host, allowedHosts }: Access): boolean {
  const [, bracketed, plain] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::\d+)?$/i.exec(header) ?? [];
  const name = (bracketed ?? plain)?.toLowerCase();
  if (name === undefined) return false;
  // DNS rebinding takes a name, so a server that faces a network may be called by any address.
  if (isLoopback(name) || (!isLoopback(host) && isIP(name) !== 0)) return true;
  return [host, ...allowedHosts].some((allowed) => allowed.toLowerCase() === name);
}

/** Turns away what a page of another site makes a browser send. */
export function checkSite({ host = "", origin }: IncomingHttpHeaders, access: Access): void {
  if (!isOwnHost(host, access)) {
    throw new Refusal(
      403,
      `This server does not answer to the host ${JSON.stringify(host)}. If that is its name, start it with --allow-host.`,
    );
  }
  if (origin !== undefined && origin !== `http://${host}` && origin !== `https://${host}`) {
    throw new Refusal(403, `Pages of ${JSON.stringify(origin)} may not use this server.`);
  }
}

const digestOf = (text: string): Buffer => createHash("sha256").update(text).digest();

export function checkToken({ authorization = "" }: IncomingHttpHeaders, { token }: Access): void {
  if (token === undefined) return;
  const offered = /^Bearer (.+)$/i.exec(authorization)?.[1] ?? "";
  if (timingSafeEqual(digestOf(offered), digestOf(token))) return;
  throw new Refusal(
    401,
    'This server needs its token. Open the address that it printed, or send "Authorization: Bearer TOKEN".',
  );
}
