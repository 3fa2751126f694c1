import type { User, UserData } from "./user.ts";

const MAX_ADDRESS_LENGTH = 254;

/** Two sign-in names are the same if they fold to the same text. */
export function foldName(name: string): string {
  // Lower-casing picks the Greek final sigma by position, which would make it a letter of its own.
  return name.normalize("NFKC").trim().toLowerCase().replaceAll("ς", "σ");
}

export function isAddress(text: string): boolean {
  return (
    text.length <= MAX_ADDRESS_LENGTH && /^[^@\s\p{Cc}\p{Cs}]+@[^@\s\p{Cc}\p{Cs}]+$/u.test(text)
  );
}

/** The `email` attribute, if it is an address. Anything else there is plain data. */
export function addressOf(user: UserData): string | undefined {
  const { email } = user.attributes;
  return typeof email === "string" && isAddress(email) ? email : undefined;
}

export function verifiedAddressOf(user: User): string | undefined {
  return user.account.emailStatus === "unverified" ? undefined : addressOf(user);
}

export function hasSameAddress(left: UserData, right: UserData): boolean {
  return foldName(addressOf(left) ?? "") === foldName(addressOf(right) ?? "");
}
