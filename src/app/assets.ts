/** What `loom app` puts into the page beside its script, as JSON in the element with this id. */
export const ASSETS_ID = "assets";

export interface AppAssets {
  examples: { name: string; file: string; about: string; base64: string }[];
  report: { style: string; version: string };
  /** Of loom and of the libraries in the page. */
  licences: string;
}
