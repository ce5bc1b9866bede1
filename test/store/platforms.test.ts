// Windows and macOS, as far as the store can tell them from Linux.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { openDataset } from "../../src/runner/stored/open.js";
import { SILENCE_MS } from "../../src/store/lock.js";
import { withWriter } from "../../src/store/writer.js";
import { edit } from "../../src/tasks/edit/edit.js";
import { saveDataset } from "../../src/tasks/save.js";
import { fitted, orchard } from "../dataset/orchard.js";
import { scratch } from "./scratch.js";

const system = vi.hoisted(() => ({
  open: new Map<number, string>(),
  isStuck: (_path: string): boolean => false,
}));

// There is no /proc. An open file can be renamed, as libuv opens it, but not its folder; nor can it
// be replaced, and it keeps its name until it is closed.
vi.mock("node:fs", async (original) => {
  const fs = await original<typeof import("node:fs")>();
  const fail = (code: string, syscall: string) => {
    throw Object.assign(new Error(code), { code, syscall });
  };
  const holdsOpen = (folder: string) =>
    [...system.open.values()].some((path) => path.startsWith(`${folder}/`));
  const withoutProc =
    (read: (...args: never[]) => unknown) =>
    (...args: never[]) =>
      String(args[0]).startsWith("/proc/") ? fail("ENOENT", "open") : read(...args);
  return {
    ...fs,
    readFileSync: withoutProc(fs.readFileSync),
    readlinkSync: withoutProc(fs.readlinkSync),
    openSync(path: string, flags: string, mode?: number) {
      const descriptor = fs.openSync(path, flags, mode);
      system.open.set(descriptor, path);
      return descriptor;
    },
    closeSync: (descriptor: number) => (system.open.delete(descriptor), fs.closeSync(descriptor)),
    renameSync(from: string, to: string) {
      if (holdsOpen(from) || [...system.open.values()].includes(to) || system.isStuck(from))
        fail("EPERM", "rename");
      fs.renameSync(from, to);
      for (const [descriptor, path] of system.open)
        if (path === from) system.open.set(descriptor, to);
    },
    rmSync: (path: string, options: object) =>
      holdsOpen(path) ? fail("ENOTEMPTY", "rmdir") : fs.rmSync(path, options),
  };
});

async function stored(note: (row: number) => string = String) {
  const store = scratch();
  await saveDataset(
    await fitted(orchard().map((tree, row) => ({ ...tree, note: note(row) }))),
    "trees",
    { store },
  );
  const remove = (id: string) => edit("trees", { op: "removeRows", ids: [id] }, { store });
  return { folder: join(store, "trees"), remove, open: () => openDataset("trees", { store }) };
}

test("a reader that holds large files open neither blocks edits nor loses its state", async () => {
  const incompressible = (row: number) =>
    createHash("shake128", { outputLength: 150_000 }).update(`${row}`).digest("hex");
  const { folder, remove, open } = await stored(incompressible);
  const reader = open();
  onTestFinished(() => system.open.clear());
  expect([...system.open.values()]).toContain(join(folder, "ingest/rows_csv/rows.csv.gz"));
  await remove("t1");
  await remove("t2");
  expect([[...reader.cellRows()].length, [...open().cellRows()].length]).toEqual([16, 14]);
  expect(readdirSync(folder)).not.toContain(".commits");
});

test("an edit that is committed succeeds, though a file cannot be moved until later", async () => {
  const { folder, remove, open } = await stored();
  system.isStuck = (path) => path === join(folder, "ingest/rows.pbs.gz");
  onTestFinished(() => void (system.isStuck = () => false));
  expect((await remove("t1")).rowCount).toBe(15);
  expect(open().table().rowCount).toBe(15);
  system.isStuck = () => false;
  await remove("t2");
  expect([open().table().rowCount, readdirSync(folder).includes(".commits")]).toEqual([14, false]);
});

test("a lock whose process id lives on blocks only while it has a heartbeat", async () => {
  const folder = scratch();
  const write = () =>
    withWriter(folder, { command: "edit" }, () => readdirSync(join(folder, ".locks"))[0]);
  writeFileSync(join(folder, "keep"), "");
  const lock = join(folder, ".locks", await write());
  mkdirSync(dirname(lock));
  writeFileSync(lock, "");
  await expect(write()).rejects.toThrow(/being written.*expires/);
  const past = new Date(Date.now() - 2 * SILENCE_MS);
  utimesSync(lock, past, past);
  await expect(write()).resolves.toBeDefined();
});
