import { createHash } from "node:crypto";
import { decodeDigest, type ForeignHash, isSameDigest, malformed } from "./scheme.ts";

const FORM = /^\{(S?)(MD5|SHA\d*)\}(.*)$/i;

/** `{SHA}`, `{SSHA}` and their kin: base64 of the digest of password and salt, then the salt. */
export function parse(hash: string): ForeignHash {
  const [, salted, name = "", encoded = ""] = FORM.exec(hash) ?? [];
  const bytes = decodeDigest("LDAP", encoded);
  const algorithm = name.toLowerCase() === "sha" ? "sha1" : name;
  const digestLength = createHash(algorithm).digest().length;
  if (salted ? bytes.length <= digestLength : bytes.length !== digestLength) {
    throw malformed("LDAP");
  }
  const digest = bytes.subarray(0, digestLength);
  const salt = bytes.subarray(digestLength);
  return {
    matches: async (password) =>
      isSameDigest(createHash(algorithm).update(password).update(salt).digest(), digest),
  };
}
