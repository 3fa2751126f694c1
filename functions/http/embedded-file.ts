import { readFileSync } from "node:fs";

/**
 * The text of a stylesheet, browser script or other file that is kept beside the source.
 *
 * Pass `import.meta.url` and a literal path, such as "./page.css". The build replaces each such call
 * with the file's text, so a deployed function reads nothing from disk.
 */
export function embeddedFile(moduleUrl: string, relativePath: string): string {
  return readFileSync(new URL(relativePath, moduleUrl), "utf8");
}
