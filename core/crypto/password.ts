import { pastLimit } from "../errors.ts";
import { limits } from "../limits.ts";

/** For Argon2id, which is the library's default algorithm. Memory is in KiB. */
const COST = { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 };
const CURRENT_PREFIX = `$argon2id$v=19$m=${COST.memoryCost},t=${COST.timeCost},p=${COST.parallelism}$`;

/** Well-formed, and the hash of no known password. */
const DECOY_HASH = `${CURRENT_PREFIX}${"A".repeat(22)}$${"A".repeat(43)}`;

export interface PasswordCheck {
  matches: boolean;
  /** The password matches, and the stored hash should give way to a current one. */
  needsUpgrade: boolean;
}

export function checkPasswordLength(password: string): void {
  if (Buffer.byteLength(password) > limits.passwordBytes) {
    throw pastLimit(`password must be at most ${limits.passwordBytes} bytes`, {
      field: "password",
    });
  }
}

/** An empty password stores no credential. */
export async function hashPassword(password: string): Promise<string | undefined> {
  checkPasswordLength(password);
  if (password === "") {
    return undefined;
  }
  const argon2 = await import("@node-rs/argon2");
  return argon2.hash(password.normalize("NFKC"), COST);
}

/** Costs one hash even when there is no credential, so that timing does not give that away. */
export async function verifyPassword(
  hash: string | undefined,
  password: string,
): Promise<PasswordCheck> {
  checkPasswordLength(password);
  const argon2 = await import("@node-rs/argon2");
  const verified = await argon2.verify(hash ?? DECOY_HASH, password.normalize("NFKC"));
  const matches = verified && hash !== undefined && password !== "";
  return { matches, needsUpgrade: matches && !hash.startsWith(CURRENT_PREFIX) };
}
