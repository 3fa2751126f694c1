import { existsSync, readdirSync, readFileSync } from "node:fs";
import { TRAFFIC_FOLDER } from "./folder.ts";

/** One part of the notes that record.ts took during the API suite. */
export function recorded(part) {
  if (!existsSync(TRAFFIC_FOLDER)) {
    throw new Error("these tests judge what the whole API suite did: run `npm test`");
  }
  return readdirSync(TRAFFIC_FOLDER).flatMap(
    (file) => JSON.parse(readFileSync(`${TRAFFIC_FOLDER}/${file}`, "utf8"))[part],
  );
}
