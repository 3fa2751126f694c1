import type { Credentials } from "../../core/access/identify.ts";
import type { Http } from "./route.ts";

export function bearerToken(http: Http): string | undefined {
  return /^Bearer +(\S+)$/i.exec(http.req.header("authorization") ?? "")?.[1];
}

/** Every API takes a Bearer token. One that documents another place passes what it found there. */
export function credentialsOf(http: Http, documentedToken?: string): Credentials {
  return { token: documentedToken || bearerToken(http) };
}

/** For the token, domain, user and form APIs, and for routes of our own. */
export function domainAuthCredentials(http: Http): Credentials {
  return credentialsOf(http, http.req.header("domain-auth-token"));
}
