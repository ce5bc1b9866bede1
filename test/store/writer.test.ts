import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packageFile } from "../../src/common/node/package-file.js";
import { commandWriting, DatasetBusyError, SILENCE_MS } from "../../src/store/lock.js";
import { writeJson } from "../../src/store/output.js";
import { datasetFolder } from "../../src/store/paths.js";
import { withWriter } from "../../src/store/writer.js";
import { scratch } from "./scratch.js";

const write = (folder: string, sample?: number) =>
  withWriter(folder, { command: "edit", sample }, () => "done");

/** Leaves a lock that is like this process's own, but for the fields given by position. */
async function leaveLock(folder: string, fields: Record<number, string>): Promise<string> {
  const name = await withWriter(
    folder,
    { command: "infer" },
    () => readdirSync(join(folder, ".locks"))[0],
  );
  const path = join(folder, ".locks", Object.assign(name.split("@"), fields).join("@"));
  mkdirSync(join(folder, ".locks"));
  writeFileSync(path, "");
  return path;
}

function dataset(): string {
  const folder = join(scratch(), "sales");
  mkdirSync(join(folder, "ingest"), { recursive: true });
  return folder;
}

const [HOST, PID, BIRTH] = [2, 4, 5];

test("a second writer is told who the first is, and gets its turn afterwards", async () => {
  const folder = dataset();
  await withWriter(folder, { command: "infer" }, async () => {
    await expect(write(folder)).rejects.toThrow(
      `"sales" is being written by \`loom infer\` (process ${process.pid}`,
    );
    await expect(write(folder, 3)).rejects.toThrow(DatasetBusyError);
  });
  expect(await write(folder)).toBe("done");
  expect(readdirSync(folder)).toEqual(["ingest"]);
});

test("writers of different samples coexist", async () => {
  const folder = dataset();
  await withWriter(folder, { command: "infer-one", sample: 1 }, async () => {
    expect([1, 2].map((sample) => Boolean(commandWriting(folder, sample)))).toEqual([true, false]);
    expect(await write(folder, 2)).toBe("done");
    await expect(write(folder, 1)).rejects.toThrow(/sample\.1 of the dataset/);
    await expect(write(folder)).rejects.toThrow(DatasetBusyError);
  });
});

test("a lock blocks while its process lives, and not once it is killed", async () => {
  const folder = dataset();
  const child = spawn(process.execPath, ["-e", "setTimeout(() => {}, 60000)"]);
  try {
    const birth = existsSync("/proc/self/stat")
      ? readFileSync(`/proc/${child.pid}/stat`, "utf8").split(" ")[21]
      : "";
    await leaveLock(folder, { [PID]: String(child.pid), [BIRTH]: birth });
    await expect(write(folder)).rejects.toThrow(DatasetBusyError);
  } finally {
    child.kill("SIGKILL");
  }
  await once(child, "exit");
  expect(await write(folder)).toBe("done");
});

test.skipIf(process.platform !== "linux")(
  "a lock whose process id was reused does not block",
  async () => {
    const folder = dataset();
    await leaveLock(folder, { [BIRTH]: "1" });
    expect(await write(folder)).toBe("done");
  },
);

test("another host's lock blocks until its heartbeat stops", async () => {
  const folder = dataset();
  const path = await leaveLock(folder, { [HOST]: "node7" });
  await expect(write(folder)).rejects.toThrow(/on node7.*expires/);
  const past = new Date(Date.now() - 2 * SILENCE_MS);
  utimesSync(path, past, past);
  expect(await write(folder)).toBe("done");
});

test("a folder that may not be written is called read-only", async () => {
  const store = scratch();
  chmodSync(store, 0o555);
  // Root may write anywhere, so the child gives that up once it has loaded.
  const script = `
    const { transform } = await import(${JSON.stringify(packageFile("dist/index.js"))});
    await transform("warm", [{ x: 1 }, { x: 2 }], { store: ${JSON.stringify(scratch())} });
    if (process.getuid() === 0) process.setuid(65534);
    await transform("a", [{ x: 1 }, { x: 2 }], { store: ${JSON.stringify(store)} }).catch((error) => console.log(error.message));`;
  const said = execFileSync(process.execPath, ["--input-type=module", "-e", script], {
    encoding: "utf8",
  });
  expect(said).toContain(`${store} is read-only`);
});

test("a copy of a locked dataset is free", async () => {
  const folder = dataset();
  await withWriter(folder, { command: "infer" }, async () => {
    cpSync(folder, `${folder}-copy`, { recursive: true });
    expect(await write(`${folder}-copy`)).toBe("done");
  });
});

test("a writer that lost its lock commits nothing", async () => {
  const folder = dataset();
  const task = withWriter(folder, { command: "infer" }, (writer) => {
    const change = writer.begin();
    writeJson(change.stage("ingest/manifest.json"), 1);
    renameSync(join(folder, ".locks"), join(folder, "taken"));
    change.commit();
  });
  await expect(task).rejects.toThrow(/Another writer took over/);
  expect(existsSync(join(folder, "ingest/manifest.json"))).toBe(false);
});

test.each([
  "",
  ".",
  "..",
  "../x",
  "a/b",
  "a\\b",
  "/etc",
  ".locks",
  "a\0b",
  "a\nb",
  "x".repeat(201),
])("%j cannot name a dataset", (name) =>
  expect(() => datasetFolder(name, "store")).toThrow(/cannot name a dataset/),
);
