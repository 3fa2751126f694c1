import { createHash } from "node:crypto";
import { compare } from "bcryptjs";
import { checkCost, type ForeignHash, malformed } from "./scheme.ts";

/** Each step doubles the time, and 15 takes over two seconds. Most systems use 10 to 12. */
const MAX_COST = 15;
const BYTES_READ = 72;

/** Django's `bcrypt_sha256` hashes a digest of the password, to get round bcrypt's length limit. */
const FORM = /^(bcrypt_sha256\$)?(\$2[aby]\$(\d\d)\$[./A-Za-z0-9]{53})$/;

export function parse(text: string): ForeignHash {
  const [, isOfDigest, hash, cost] = FORM.exec(text) ?? [];
  if (!hash) {
    throw malformed("bcrypt");
  }
  checkCost("cost", Number(cost), 4, MAX_COST);
  if (isOfDigest) {
    return {
      matches: (password) => compare(createHash("sha256").update(password).digest("hex"), hash),
    };
  }
  return { matches: (password) => compare(password, hash), bytesRead: BYTES_READ };
}
