import { badHash } from "../../crypto/hashes/scheme.ts";
import { isJsonObject, type Json, type JsonObject } from "../../json.ts";
import { fieldNamed } from "./fields.ts";
import { fromFlatObject } from "./flat.ts";
import { given, objectsIn, timeIn } from "./loose-values.ts";

/** The algorithms whose `custom_password_hash` is one self-describing string. */
const WHOLE_HASHES: Json[] = ["argon2", "bcrypt", "ldap", "pbkdf2"];

/** Read into other fields, secret, or of use only to Auth0. */
const NOT_ATTRIBUTES = [
  ...["_id", "alt_id", "identifiers", "identities", "custom_password_hash", "created_at"],
  ...["password_history", "mfa_factors"],
  ...["_tmp_is_unique", "tenant", "password_set_date", "updated_at"],
];

/** Covers the bulk export, the export of password hashes that support sends, and the import file. */
export function isAuth0User(user: JsonObject): boolean {
  return (
    (isJsonObject(user._id) && "connection" in user) ||
    (typeof user.user_id === "string" && user.user_id.includes("|")) ||
    "custom_password_hash" in user ||
    "mfa_factors" in user
  );
}

export function fromAuth0User(user: JsonObject): JsonObject {
  const identifier = (type: string): JsonObject | undefined =>
    objectsIn(user.identifiers).find((each) => each.type === type);
  const databaseId = user.alt_id ?? (isJsonObject(user._id) ? user._id.$oid : undefined);
  const createdAt = timeIn(user.created_at);
  const kept = Object.entries(user).filter(([name]) => !NOT_ATTRIBUTES.includes(name));
  const fields: (string | undefined)[] = kept.map(([name]) => fieldNamed(name));
  const derived = given({
    id: typeof databaseId === "string" ? `auth0|${databaseId}` : undefined,
    email: identifier("email")?.value,
    username: identifier("username")?.value,
    emailVerified: identifier("email")?.verified ?? false,
    passwordHash: wholeHash(user.custom_password_hash),
    auth0Identities: user.identities && objectsIn(user.identities).map(withoutTokens),
    account: createdAt && { createdAt },
  });
  const missing = Object.entries(derived).filter(([name]) => !fields.includes(name));
  return fromFlatObject(Object.fromEntries([...missing, ...kept]));
}

function wholeHash(custom: Json | undefined): Json | undefined {
  if (!isJsonObject(custom)) {
    return undefined;
  }
  const { algorithm = null, hash, salt } = custom;
  if (!WHOLE_HASHES.includes(algorithm) || !isJsonObject(hash) || salt !== undefined) {
    throw badHash(
      "custom_password_hash must be argon2, bcrypt, ldap or pbkdf2, with no extra salt",
    );
  }
  return hash.value;
}

function withoutTokens({ provider, connection, user_id }: JsonObject): JsonObject {
  return given({ provider, connection, user_id });
}

/** Auth0's CSV puts an apostrophe before every text, but not before dates, flags and numbers. */
export function isAuth0Row(cells: string[]): boolean {
  const texts = cells.filter((cell) => !/^(true|false|[\d.]*|\d{4}-[\d:.TZ-]+)$/i.test(cell));
  return texts.some((cell) => /^'\w.*[@|]/.test(cell)) && texts.every((cell) => cell[0] === "'");
}
