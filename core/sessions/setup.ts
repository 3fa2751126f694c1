import { SettingError } from "../config/setting.ts";
import { hashPassword } from "../crypto/password.ts";
import { DEFAULT_DOMAIN_ID, findDomain } from "../domains/domain.ts";
import { isRefusal } from "../errors.ts";
import type { SetupStep } from "../installation/once.ts";
import type { Context, DomainContext } from "../services.ts";
import { commitUser } from "../users/commit.ts";
import { fromDocument } from "../users/document.ts";
import { findUserByName } from "../users/find.ts";
import { withVouchedAddress } from "../users/manage.ts";
import { isAddress } from "../users/names.ts";
import { generatedUserId, newUser } from "../users/user.ts";

export const sessionSetup: SetupStep[] = [createFirstAdmin];

/** An account that already has the name is left alone: it may be a stranger's. */
async function createFirstAdmin(installation: Context): Promise<void> {
  const { firstAdmin } = installation.config;
  const domain = firstAdmin && (await findDomain(installation, DEFAULT_DOMAIN_ID));
  if (!firstAdmin || !domain) {
    return;
  }
  const context = { ...installation, domain };
  const existing = await findUserByName(context, firstAdmin.username);
  if (existing) {
    if (!existing.account.admin) {
      context.log.warn("ADMIN_USER names an existing user who is no admin; nothing was changed");
    }
    return;
  }
  try {
    await createAdmin(context, firstAdmin.username, firstAdmin.password);
  } catch (error) {
    if (!isRefusal(error)) {
      throw error;
    }
    // A conflict means that another cold start has just made the account.
    if (error.kind !== "conflict") {
      throw new SettingError(`ADMIN_USER or ADMIN_PASSWORD is not usable: ${error.message}`);
    }
  }
}

async function createAdmin(context: DomainContext, name: string, password: string): Promise<void> {
  const document = { username: name, ...(isAddress(name) && { email: name }), profile: {} };
  const data = fromDocument(document, generatedUserId());
  const user = withVouchedAddress(newUser(data, context.clock.now()));
  await commitUser(context, undefined, {
    ...user,
    account: { ...user.account, admin: true },
    passwordHash: await hashPassword(password),
  });
}
