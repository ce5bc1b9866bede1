/** Questions about columns. */
export const COLUMN_QUESTIONS = {};
