/**
 * A file of the project, put into a bundle as text by scripts/build/inline.js: a script or a style
 * sheet with all that it imports, JSON as it is, and anything else in base 64.
 */
declare module "inline:*" {
  const text: string;
  export default text;
}
