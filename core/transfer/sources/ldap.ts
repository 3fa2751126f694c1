import { hasLdapSchemeLabel } from "../../crypto/hashes/foreign.ts";
import { invalid } from "../../errors.ts";
import type { JsonObject } from "../../json.ts";
import { uuidIn } from "../record.ts";
import { type LdapEntry, valuesOf } from "./ldap-entry.ts";
import type { LdapMemberships } from "./ldap-memberships.ts";
import { given, timeIn, unlessEmpty, unwrapped } from "./loose-values.ts";

/** Our name for the first value, and for any others. */
const RENAMED = new Map([
  ["mail", ["email", "mailAlternateAddress"]],
  ["cn", ["name", "otherNames"]],
  ["givenname", ["givenName", "otherGivenNames"]],
  ["sn", ["familyName", "otherFamilyNames"]],
]);

const LEFT_OUT = [
  // Read into other fields.
  /^(dn|changetype|objectclass|uid|samaccountname|(is)?memberof|useraccountcontrol)$/,
  // Of use only to the server that wrote them.
  /^(structuralobjectclass|subschemasubentry|(has|num)subordinates|parentid)$/,
  /^(entry(uuid|csn|dn|id|usn)|(create|modify)timestamp|(creators|modifiers)name)$/,
  /^(ns(uniqueid|accountlock)|name|distinguishedname|instancetype|object(category|guid|sid))$/,
  /^(usn|when)(created|changed)$/,
  // Attributes can be read and searched, so nothing that holds a key or a hash may become one.
  /password|pwd|secret|credential|^krb|^ipant|^oath|pkcs12/,
];

const ACCOUNT_DISABLED_BIT = 2;
/** How OpenLDAP's password policy marks a lock that never ends. */
const LOCKED_FOR_GOOD = "000001010000Z";
const GENERALIZED_TIME = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\.\d+)?Z$/;

export function fromLdapEntry(entry: LdapEntry, memberships: LdapMemberships): JsonObject {
  const first = (...names: string[]): string | undefined => valuesOf(entry, ...names)[0];
  const created = first("createtimestamp", "whencreated");
  const isDisabled =
    first("nsaccountlock")?.toLowerCase() === "true" ||
    first("pwdaccountlockedtime") === LOCKED_FOR_GOOD ||
    (Number(first("useraccountcontrol")) & ACCOUNT_DISABLED_BIT) !== 0;
  return {
    ...given({
      uuid: uuidIn(first("entryuuid")),
      username: first("uid", "samaccountname"),
      groups: memberships.namesOf(entry).map((name) => ({ name })),
    }),
    ...passwordOf(valuesOf(entry, "userpassword")),
    attributes: attributesOf(entry),
    account: given({
      enabled: isDisabled ? false : undefined,
      createdAt: timeIn(created?.replace(GENERALIZED_TIME, "$1-$2-$3T$4:$5:$6Z")),
    }),
  };
}

function passwordOf([value, ...others]: string[]): JsonObject {
  if (others.length > 0) {
    throw invalid("the entry has more than one userPassword; keep one");
  }
  // These are the ways in which an entry says that it has no usable password.
  if (value === undefined || /^(\{CRYPT\}([!*]|x$)|!+\{|[!*]+$)/i.test(value)) {
    return {};
  }
  return hasLdapSchemeLabel(value) ? { passwordHash: value } : { password: value };
}

function attributesOf(entry: LdapEntry): JsonObject {
  const kept = [...entry].filter(([key]) => !LEFT_OUT.some((pattern) => pattern.test(key)));
  return Object.fromEntries(
    kept.flatMap(([key, { name, values }]) => {
      const [firstName, restName] = RENAMED.get(key) ?? [];
      if (!firstName || !restName) {
        return [[key === "telephonenumber" ? "phone" : name, unwrapped(values)]];
      }
      const [first, ...rest] = values;
      return Object.entries(given({ [firstName]: first, [restName]: unlessEmpty(rest) }));
    }),
  );
}
