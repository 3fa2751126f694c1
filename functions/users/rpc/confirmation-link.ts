import { DEFAULT_DOMAIN_ID } from "../../../core/domains/domain.ts";
import type { DomainContext } from "../../../core/services.ts";
import { issuerOf } from "../../../core/sessions/issuer.ts";

export const CONFIRM_PATH = "/auth/confirm/register";

export function confirmationLink(context: DomainContext, email: string, token: string): string {
  const isDefault = context.domain.id === DEFAULT_DOMAIN_ID;
  const base = isDefault ? context.config.publicUrl : issuerOf(context);
  return `${base}${CONFIRM_PATH}?${new URLSearchParams({ email, token })}`;
}
