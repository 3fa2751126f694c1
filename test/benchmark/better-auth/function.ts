import { hash, verify } from "@node-rs/argon2";
import { betterAuth } from "better-auth";
import Database from "better-sqlite3";

const ROLLCALLS_COST = { memoryCost: 19 * 1024, timeCost: 2, parallelism: 1 };
const BASE_URL = "https://gateway.test";

const database = new Database("auth.sqlite", { nativeBinding: "better_sqlite3.node" });
database.pragma("journal_mode = WAL");

const options = {
  database,
  baseURL: BASE_URL,
  secret: process.env.MASTER_KEY,
  telemetry: { enabled: false },
  rateLimit: { enabled: false },
  emailAndPassword: {
    enabled: true,
    password: {
      hash: (password) => hash(password, ROLLCALLS_COST),
      verify: (stored) => verify(stored.hash, stored.password),
    },
  },
};
let auth;

/** Better Auth as a function behind the same gateway events, with the same hash, on SQLite. */
export async function handler(event) {
  if (event.migrate) {
    const { getMigrations } = await import("better-auth/db/migration");
    await (await getMigrations(options)).runMigrations();
    return { statusCode: 200 };
  }
  auth ??= betterAuth(options);
  const request = new Request(BASE_URL + event.rawPath, {
    method: event.requestContext.http.method,
    headers: event.headers,
    body: event.body,
  });
  const response = await auth.handler(request);
  return {
    statusCode: response.status,
    headers: Object.fromEntries(response.headers),
    cookies: response.headers.getSetCookie(),
    body: await response.text(),
  };
}
