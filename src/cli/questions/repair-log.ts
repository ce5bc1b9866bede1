import { log } from "../../common/log.js";
import { counted } from "../../common/wording.js";
import type { RepairedCell } from "../../preql/context.js";
import { type NamedOutput, realPathOf } from "../../store/ownership/named-files.js";
import { writePieces } from "../../table/disk/write.js";
import { UsageError } from "../failure.js";

/** Gathers the changes of `loom repair`, and writes them as the edits that make them. */
export class RepairLog {
  readonly changes: RepairedCell[] = [];
  private readonly target?: NamedOutput;

  constructor({
    output = "-",
    log: path,
    changes,
  }: {
    output?: string;
    log?: string;
    changes?: unknown;
  }) {
    if (
      path !== undefined &&
      (path === "-" ? output === "-" : realPathOf(path) === realPathOf(output))
    )
      throw new UsageError(
        "The log and the table cannot go to one place. Give --log another file.",
      );
    if (path !== undefined) this.target = { path };
    else if (output !== "-" && !changes && !output.startsWith("/dev/"))
      this.target = {
        path: `${output.replace(/\.\w+(?:\.gz)?$/, "")}.changes.json`,
        unasked: true,
      };
  }

  readonly add = (change: RepairedCell): void => void this.changes.push(change);

  async write(): Promise<void> {
    const { changes, target } = this;
    const lines = changes.map(({ edit }) => `\n${JSON.stringify(edit)}`);
    if (target) await writePieces([`[${lines.join(",")}\n]\n`], target);
    const where = target ? ` The log is ${target.path}.` : "";
    log.info(`Repaired ${counted(changes.length, "cell")}.${where}`);
  }
}
