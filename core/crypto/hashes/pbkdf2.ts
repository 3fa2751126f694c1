import { createHash, pbkdf2 } from "node:crypto";
import { promisify } from "node:util";
import { checkCost, decodeBase64, decodeDigest, type ForeignHash, isSameDigest } from "./scheme.ts";

/** Iterations times blocks of output. Keycloak's costliest default, for SHA-1, takes 5.2 million. */
const MAX_WORK = 6_000_000;

/**
 * `$pbkdf2-sha256$i=N,l=L$salt$digest` (PHC), `$pbkdf2-sha256$N$salt$digest` (Passlib),
 * `pbkdf2_sha256$N$salt$digest` (Django) and `{PBKDF2-SHA256}N$salt$digest` (LDAP).
 */
const FORM = /^([${]?)pbkdf2(?:[-_](sha\d+))?[$}](?:i=)?(\d+)(?:,l=\d+)?\$([^$]*)\$([^$]+)$/i;

const derive = promisify(pbkdf2);

export function parse(hash: string): ForeignHash {
  const [, opening, algorithm = "sha1", count, saltText = "", digestText = ""] =
    FORM.exec(hash) ?? [];
  const digest = decodeDigest("PBKDF2", digestText);
  // Django alone uses the salt's text as it stands.
  const salt = opening ? decodeBase64("PBKDF2", saltText) : Buffer.from(saltText);
  const blocks = Math.ceil(digest.length / createHash(algorithm).digest().length);
  const iterations = Number(count);
  checkCost("number of iterations", iterations, 1, Math.floor(MAX_WORK / blocks));
  return {
    matches: async (password) =>
      isSameDigest(await derive(password, salt, iterations, digest.length, algorithm), digest),
  };
}
