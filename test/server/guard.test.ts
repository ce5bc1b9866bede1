import { expect, it } from "vitest";
import { checkSite, checkToken } from "../../src/server/guard.js";
import { accessOf } from "../../src/server/serve.js";

const [local, open] = [accessOf({}), accessOf({ host: "0.0.0.0", allowedHosts: ["Models.test"] })];

it("listens on loopback by default, and has a token anywhere else", () => {
  expect(local).toMatchObject({ host: "127.0.0.1", token: undefined });
  expect(open.token).toMatch(/^[\w-]{32}$/);
  expect(accessOf({ host: "::" }).token).not.toBe(open.token);
  expect(() => checkToken({}, open)).toThrow("needs its token");
  expect(() => checkToken({ authorization: `Bearer ${open.token}` }, open)).not.toThrow();
});

it.each([
  ["localhost:9000", true, true],
  ["[::1]:8642", true, true],
  ["127.0.0.1", true, true],
  ["192.0.2.1:8642", false, true],
  ["models.test", false, true],
  ["127.0.0.1.other.test", false, false],
  ["localhost:80@other.test", false, false],
  ["", false, false],
])("answers to the host %j: %s on loopback, %s beyond it", (host, ...expected) => {
  const passes = [local, open].map((access) => {
    try {
      return checkSite({ host }, access) === undefined;
    } catch {
      return false;
    }
  });
  expect(passes).toEqual(expected);
});

it.each(["null", "http://localhost:9001", "http://localhost:9000.other.test"])(
  "refuses the origin %s",
  (origin) => {
    expect(() => checkSite({ host: "localhost:9000", origin }, local)).toThrow("may not use");
  },
);
