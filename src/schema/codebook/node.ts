import { LoomError } from "../../common/errors.js";
import { didYouMean } from "../../common/nearest.js";
import { quote } from "../../common/wording.js";

/** A value in a parsed codebook, which knows its place and checks what it is read as. */
export class CodebookNode {
  constructor(
    readonly value: unknown,
    readonly source: string,
    private readonly path: readonly (string | number)[] = [],
    private readonly lineOf?: (path: readonly (string | number)[]) => number | undefined,
  ) {}

  /** The file, and the line where that is known. */
  get where(): string {
    const line = this.lineOf?.(this.path);
    return line === undefined ? this.source : `${this.source}, line ${line}`;
  }

  get isAbsent(): boolean {
    return this.value === undefined || this.value === null;
  }

  get isMapping(): boolean {
    return typeof this.value === "object" && this.value !== null && !Array.isArray(this.value);
  }

  fail(problem: string): never {
    const place = this.path
      .map((key) => (typeof key === "number" ? `[${key}]` : `.${key}`))
      .join("");
    throw new LoomError(`${this.where}: ${place.replace(/^\./, "") || "the codebook"} ${problem}`);
  }

  get(key: string): CodebookNode {
    const found = this.isMapping && Object.hasOwn(this.value as object, key);
    return this.child(key, found ? (this.value as Record<string, unknown>)[key] : undefined);
  }

  /** What `read` makes of the value, unless there is none. */
  ifPresent<T>(read: (node: CodebookNode) => T): T | undefined {
    return this.isAbsent ? undefined : read(this);
  }

  /** A mapping's entries; with `known`, any other key is an error. */
  entries(known?: readonly string[]): [string, CodebookNode][] {
    if (!this.isMapping) this.fail("must be a mapping of names to values.");
    return Object.entries(this.value as object).map(([key, value]) => {
      const child = this.child(key, value);
      if (known && !known.includes(key)) child.fail(`is not a known key.${didYouMean(key, known)}`);
      return [key, child];
    });
  }

  list(): CodebookNode[] {
    if (!Array.isArray(this.value)) this.fail("must be a list.");
    return this.value.map((item, index) => this.child(index, item));
  }

  text(): string {
    if (this.isAbsent || typeof this.value === "object") this.fail("must be text.");
    return String(this.value);
  }

  /** A list of texts, or a single one. */
  texts(): string[] {
    return (Array.isArray(this.value) ? this.list() : [this]).map((item) => item.text().trim());
  }

  oneOf<T extends string>(choices: readonly T[]): T {
    return (
      choices.find((choice) => choice === this.value) ??
      this.fail(`must be ${choices.map(quote).join(" or ")}.`)
    );
  }

  flag(): boolean {
    return (
      ["true", true].includes(this.value as string) ||
      (["false", false].includes(this.value as string)
        ? false
        : this.fail("must be true or false."))
    );
  }

  number(): number {
    const { value } = this;
    const number = typeof value === "string" && value.trim() !== "" ? Number(value) : value;
    return typeof number === "number" && Number.isFinite(number)
      ? number
      : this.fail("must be a number.");
  }

  positive(): number {
    return this.number() > 0 ? this.number() : this.fail("must be above 0.");
  }

  private child(key: string | number, value: unknown): CodebookNode {
    return new CodebookNode(value, this.source, [...this.path, key], this.lineOf);
  }
}
