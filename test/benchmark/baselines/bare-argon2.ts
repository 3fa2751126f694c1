import { verify } from "@node-rs/argon2";

/** The least that a password sign-in can cost. */
export async function handler({ hash, password }) {
  return { statusCode: (await verify(hash, password)) ? 200 : 401 };
}
