/** For every command that can replace a dataset's rows. */
export const DISCARD_EDITS_FLAG = {
  "discard-edits": {
    type: "boolean",
    describe: "Replace the dataset's rows even if they have been edited",
  },
} as const;
