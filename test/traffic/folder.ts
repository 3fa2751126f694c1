import { rm } from "node:fs/promises";

export const TRAFFIC_FOLDER = "test-results/traffic";

/** Runs before the API suite, so that the folder holds only what this run did. */
export default async function forgetEarlierTraffic() {
  await rm(TRAFFIC_FOLDER, { recursive: true, force: true });
}
