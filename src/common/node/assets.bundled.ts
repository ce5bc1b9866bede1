export * from "../inline-assets.js";
