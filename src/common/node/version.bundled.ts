import manifest from "inline:package.json";

export const packageVersion = (): string => (JSON.parse(manifest) as { version: string }).version;
