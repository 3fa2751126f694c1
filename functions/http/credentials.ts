import { isIP } from "node:net";
import type { Channel } from "../../core/access/channel.ts";
import type { Credentials } from "../../core/access/identify.ts";
import type { Http } from "./route.ts";

export function bearerToken(http: Http): string | undefined {
  return /^Bearer +(\S+)$/i.exec(http.req.header("authorization") ?? "")?.[1];
}

/** Every API takes a Bearer token. One that documents another place passes what it found there. */
export function credentialsOf(http: Http, documentedToken?: string): Credentials {
  if (http.req.header("is_anonymous") !== undefined) {
    return { token: undefined };
  }
  const token = documentedToken || bearerToken(http) || notifyBcToken(http);
  return { token, channel: channelOf(http) };
}

/** For the token, domain, user and form APIs, and for routes of our own. */
export function domainAuthCredentials(http: Http): Credentials {
  return credentialsOf(http, http.req.header("domain-auth-token"));
}

/** A browser supplies all this by itself, so it counts for nothing on another site's request. */
export function channelOf(http: Http): Channel | undefined {
  const { adminIps, adminCertificates, proxy } = http.var.services.config.outsideAccess;
  const isConfigured = adminIps || adminCertificates.length > 0 || proxy;
  if (!isConfigured || isCrossSite(http) || isLedByHostedPage(http)) {
    return undefined;
  }
  const { requestContext } = http.env.event;
  return {
    sourceIp: mayBeRebound(http) ? undefined : requestContext.http.sourceIp,
    certificateSubject: requestContext.authentication?.clientCert?.subjectDN,
    proxySecret: http.req.header("x-proxy-secret"),
    proxyUser: proxy && http.req.header(proxy.userHeader),
  };
}

/** True when a browser says that a page of another origin caused this request. */
export function isCrossSite(http: Http): boolean {
  const site = http.req.header("sec-fetch-site");
  if (site) {
    return site !== "same-origin" && site !== "none";
  }
  // Browsers send the header above only to https and to localhost.
  const source = http.req.header("origin") || http.req.header("referer");
  if (!source) {
    return false;
  }
  const url = URL.canParse(source) ? new URL(source) : undefined;
  const { origin } = new URL(http.var.services.config.publicUrl);
  return !url || (url.origin !== origin && url.host !== http.req.header("host"));
}

export function isConsoleRequest(http: Http): boolean {
  return /^\/console(\/|$)/.test(http.req.path);
}

/** A domain chooses its pages' logo and redirects, and some GETs of the token API change things. */
function isLedByHostedPage(http: Http): boolean {
  return (
    http.req.header("sec-fetch-site") === "same-origin" &&
    ["no-cors", "navigate"].includes(http.req.header("sec-fetch-mode") ?? "") &&
    !isConsoleRequest(http)
  );
}

/** Administrators' clients send the token bare in `Authorization`, or in the query string. */
function notifyBcToken(http: Http): string | undefined {
  return (
    /^\S+$/.exec(http.req.header("authorization") ?? "")?.[0] ?? http.req.query("access_token")
  );
}

/** Without TLS, another site can point its own name at this server and so look same-origin. */
function mayBeRebound(http: Http): boolean {
  const { platform, publicUrl } = http.var.services.config;
  const host = (http.req.header("host") ?? "").replace(/:\d+$/, "").toLowerCase();
  const isOurs =
    [new URL(publicUrl).hostname, "localhost"].includes(host) ||
    isIP(host.replace(/^\[|\]$/g, "")) !== 0;
  return platform === "local" && !isOurs;
}
