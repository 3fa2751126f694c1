import { generateCookie, getCookie } from "hono/cookie";
import { SECOND } from "../../../core/time.ts";
import { empty } from "../../http/replies.ts";
import type { Http } from "../../http/route.ts";

export const SESSION_COOKIE = "rollcall_console";
/** Carries the words about a finished action across its redirect. */
export const NOTICE_COOKIE = "rollcall_notice";

/** Links start at the root, so the console works under any name that reaches the server. */
export function consolePath(http: Http, ...segments: string[]): string {
  const base = new URL(http.var.services.config.publicUrl).pathname.replace(/\/$/, "");
  return [`${base}/console`, ...segments.map((segment) => encodeURIComponent(segment))].join("/");
}

export function currentPath(http: Http): string {
  return consolePath(http, ...http.env.event.rawPath.split("/").filter(Boolean).slice(1));
}

export function withQuery(path: string, parameters: Record<string, string | undefined>): string {
  const given = Object.entries(parameters).flatMap(([name, value]): [string, string][] =>
    value ? [[name, value]] : [],
  );
  return given.length === 0 ? path : `${path}?${new URLSearchParams(given)}`;
}

export function readCookie(http: Http, name: string): string | undefined {
  return getCookie(http, name) || undefined;
}

/** A lifetime of 0 clears it. */
export function cookie(http: Http, name: string, value: string, lifetime: number): string {
  return generateCookie(name, value, {
    path: consolePath(http),
    httpOnly: true,
    sameSite: "Lax",
    secure: http.var.services.config.publicUrl.startsWith("https:"),
    maxAge: lifetime / SECOND,
  });
}

export function redirect(location: string, setCookie?: string): Response {
  return empty(303, { location, ...(setCookie && { "set-cookie": setCookie }) });
}
