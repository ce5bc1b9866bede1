/** Questions about the cells and rows of the table. */
export const STORED_QUESTIONS = {};
