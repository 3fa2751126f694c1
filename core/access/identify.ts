import type { Services } from "../services.ts";
import { identifyUser } from "../sessions/identify-user.ts";
import { ADMIN_TOKEN_ID, findTokenId } from "../tokens/token-items.ts";
import { anonymous, type Caller } from "./caller.ts";

const JWT = /^eyJ[\w-]*\.[\w-]*\.[\w-]*$/;

/** What a request offers as proof of who sent it. */
export interface Credentials {
  token: string | undefined;
}

/** A token that is unknown proves nothing, so its bearer is anonymous. */
export async function identify(services: Services, credentials: Credentials): Promise<Caller> {
  if (services.config.authDisabled) {
    return { kind: "superAdmin", via: "authDisabled" };
  }
  const { token } = credentials;
  if (!token) {
    return anonymous;
  }
  return JWT.test(token) ? identifyUser(services, token) : identifyToken(services, token);
}

/** For the admin token and domain tokens. */
export async function identifyToken(services: Services, token: string): Promise<Caller> {
  const tokenId = await findTokenId(services, token);
  if (tokenId === undefined) {
    return anonymous;
  }
  return tokenId === ADMIN_TOKEN_ID
    ? { kind: "superAdmin", via: "token" }
    : { kind: "application", tokenId };
}
