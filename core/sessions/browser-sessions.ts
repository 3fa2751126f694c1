import * as z from "zod/mini";
import { digest, randomSecret } from "../crypto/secrets.ts";
import type { DomainContext } from "../services.ts";
import { defineItem, type Stored } from "../table/items.ts";
import { joinParts, type Key, type Tenant } from "../table/keys.ts";
import { put, remove } from "../table/writes.ts";
import { MINUTE, SECOND } from "../time.ts";
import { findUser } from "../users/find.ts";
import { obstacleOf } from "../users/sign-in.ts";
import { type User, userPartition } from "../users/user.ts";
import { findSecondFactor } from "./second-factor/factor.ts";

/** How long someone who has passed the first factor has to give or set up the second. */
export const SECOND_STEP_TIME = 15 * MINUTE;

/** How a user proved who they are. `pwd` and `otp` are the names of RFC 8176. */
export const signInMethod = z.enum(["pwd", "external", "otp"]);
export type SignInMethod = z.infer<typeof signInMethod>;

const sessionSchema = z.object({
  /** The digest of the cookie's secret, so it can be shown. */
  id: z.string(),
  credentialVersion: z.number(),
  methods: z.array(signInMethod),
  device: z.string(),
  signedInAt: z.number(),
  expiresAt: z.number(),
});
const sessionItem = defineItem("browser-session", sessionSchema);
export type BrowserSession = Stored<z.infer<typeof sessionSchema>>;

export interface Visitor {
  user: User;
  session: BrowserSession;
  /** What must still happen before the session counts as signed in. */
  owes: "code" | "setup" | undefined;
}

export interface SessionStart {
  methods: SignInMethod[];
  device: string;
  /** The browser's earlier session, which ends. */
  replaces?: BrowserSession;
  /** When the user last proved who they are, if not just now. */
  signedInAt?: number;
}

function sessionKey(tenant: Tenant, uuid: string, id: string): Key {
  return { pk: userPartition(tenant, uuid), sk: joinParts("session", id) };
}

/** Gives the value for the browser's cookie. */
export async function startSession(
  { domain, table, clock }: DomainContext,
  user: User,
  { methods, device, replaces, signedInAt = clock.now() }: SessionStart,
): Promise<string> {
  const secret = randomSecret();
  const id = digest(secret);
  const expiresAt = signedInAt + domain.settings.sessionLifetime * SECOND;
  const { credentialVersion } = user;
  const session = { id, credentialVersion, methods, device, signedInAt, expiresAt };
  await table.commit([
    put(sessionItem, sessionKey(domain, user.uuid, id), session, { discardAt: expiresAt }),
    ...(replaces ? [remove(replaces)] : []),
  ]);
  return `${user.uuid}.${secret}`;
}

/** What a session is worth is judged afresh each time, from the live account and settings. */
export async function resumeSession(
  context: DomainContext,
  cookie: string | undefined,
): Promise<Visitor | undefined> {
  const [uuid, secret] = cookie?.split(".") ?? [];
  if (!uuid || !secret) {
    return undefined;
  }
  const [session, user, factor] = await Promise.all([
    context.table.get(sessionItem, sessionKey(context.domain, uuid, digest(secret))),
    findUser(context, uuid),
    findSecondFactor(context, uuid),
  ]);
  if (!session || !user || !isLive(context, user, session)) {
    return undefined;
  }
  const needsFactor = factor !== undefined || context.domain.settings.requireSecondFactor;
  if (!needsFactor || session.methods.includes("otp")) {
    return { user, session, owes: undefined };
  }
  const isInTime = context.clock.now() < session.signedInAt + SECOND_STEP_TIME;
  return isInTime ? { user, session, owes: factor ? "code" : "setup" } : undefined;
}

/** Newest first. */
export async function listSessions(context: DomainContext, user: User): Promise<BrowserSession[]> {
  const range = { pk: userPartition(context.domain, user.uuid), prefix: "session#" };
  const sessions = await context.table.query(sessionItem, range);
  return sessions
    .filter((session) => isLive(context, user, session))
    .sort((left, right) => right.signedInAt - left.signedInAt);
}

export function removeSession(context: DomainContext, user: User, id: string): Promise<void> {
  return context.table.commit([remove(sessionKey(context.domain, user.uuid, id))]);
}

/** For sessions and grants: not expired, and made under the account's current credentials. */
export function isLive(
  { clock }: DomainContext,
  user: User,
  { expiresAt, credentialVersion }: { expiresAt: number; credentialVersion: number },
): boolean {
  return (
    clock.now() < expiresAt && credentialVersion === user.credentialVersion && !obstacleOf(user)
  );
}
