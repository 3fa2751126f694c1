import { parseOptions, verify } from "@node-rs/argon2";
import { checkCost, decodeDigest, type ForeignHash, malformed } from "./scheme.ts";

/** In KiB: four times RFC 9106's 64 MiB, and well within a function's memory. */
const MAX_MEMORY = 256 * 1024;
/** Memory times passes, which is what takes the time. */
const MAX_WORK = 8 * MAX_MEMORY;
const MAX_LANES = 16;

const FORM = /^\$argon2\w+\$(?:v=\d+\$)?[mtp]=\d+,[mtp]=\d+,[mtp]=\d+\$[^$]+\$([^$]+)$/;

export function parse(text: string): ForeignHash {
  decodeDigest("Argon2", FORM.exec(text)?.[1] ?? "");
  // A hash without a version is of the first one, which the library does not assume.
  const hash = text.replace(/^(\$\w+\$)(?!v=)/, "$1v=16$");
  const { memoryCost, timeCost, parallelism } = optionsOf(hash);
  checkCost("memory in KiB", memoryCost, 8, MAX_MEMORY);
  checkCost("number of passes", timeCost, 1, Math.floor(MAX_WORK / memoryCost));
  checkCost("parallelism", parallelism, 1, MAX_LANES);
  return { matches: (password) => verify(hash, password) };
}

function optionsOf(hash: string): ReturnType<typeof parseOptions> {
  try {
    return parseOptions(hash);
  } catch {
    throw malformed("Argon2");
  }
}
