let owned = false;

/** Says that this process is the `loom` command, and not someone else's program. */
export function markAsProgram(): void {
  owned = true;
}

export function isProgram(): boolean {
  return owned;
}
