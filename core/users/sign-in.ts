import { attemptUnderLockout } from "../access/lockout.ts";
import { checkPasswordLength, hashPassword, verifyPassword } from "../crypto/password.ts";
import type { DomainContext } from "../services.ts";
import { StaleRead } from "../table/retry.ts";
import { commitRehash, guardKey } from "./commit.ts";
import { findUserByName } from "./find.ts";
import type { User } from "./user.ts";

export type Obstacle = "locked" | "disabled" | "unconfirmed";

export type SignIn =
  | { outcome: "signedIn"; user: User }
  | { outcome: "unknownUser" }
  | { outcome: "wrongPassword"; user: User }
  /** A page open to strangers should name the obstacle only if the password was correct. */
  | { outcome: "barred"; user: User; obstacle: Obstacle; passwordCorrect: boolean };

/** The one password check, for every API. */
export async function signIn(
  context: DomainContext,
  name: string,
  password: string,
): Promise<SignIn> {
  checkPasswordLength(password);
  const { domain } = context;
  const user = await findUserByName(context, name, (uuid) => [guardKey(domain, uuid)]);
  if (!user) {
    await verifyPassword(undefined, password);
    return { outcome: "unknownUser" };
  }
  let needsUpgrade = false;
  const guard = guardKey(domain, user.uuid);
  const verdict = await attemptUnderLockout(
    context,
    guard,
    domain.settings.lockoutAfter,
    async () => {
      const check = await verifyPassword(user.passwordHash, password);
      needsUpgrade = check.needsUpgrade;
      return check.matches;
    },
  );
  const obstacle = verdict === "locked" ? "locked" : obstacleOf(user);
  if (obstacle) {
    return { outcome: "barred", user, obstacle, passwordCorrect: verdict === "correct" };
  }
  if (verdict === "wrong") {
    return { outcome: "wrongPassword", user };
  }
  if (needsUpgrade) {
    await upgradeHash(context, user, password);
  }
  return { outcome: "signedIn", user };
}

/** What keeps this account from signing in by any means, a lock aside. */
export function obstacleOf({ account }: User): Obstacle | undefined {
  if (!account.enabled) {
    return "disabled";
  }
  return account.awaitingConfirmation ? "unconfirmed" : undefined;
}

async function upgradeHash(context: DomainContext, user: User, password: string): Promise<void> {
  const passwordHash = await hashPassword(password);
  try {
    if (passwordHash) {
      await commitRehash(context, user, passwordHash);
    }
  } catch (error) {
    // If the user changed meanwhile, the next sign-in upgrades the hash.
    if (!(error instanceof StaleRead)) {
      throw error;
    }
  }
}
