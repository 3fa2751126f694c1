import { generateCookie, getCookie } from "hono/cookie";
import { issueTicket } from "../../../core/registration/outside/sign-in.ts";
import type { SignInMethod } from "../../../core/sessions/browser-sessions.ts";
import { isHostedSignInUrl } from "../../../core/sessions/issuer.ts";
import { HOUR, SECOND } from "../../../core/time.ts";
import type { User } from "../../../core/users/user.ts";
import { empty } from "../../http/replies.ts";
import type { Visit } from "../hosted.tsx";
import { finished, signedIn } from "../link-page.tsx";

/** Outlasts the visit to the provider, the registration and its mailed link together. */
const COOKIE_LIFETIME = 3 * HOUR;

function isHttps({ context }: Visit): boolean {
  return context.config.publicUrl.startsWith("https:");
}

function cookieName(visit: Visit): string {
  return `${isHttps(visit) ? "__Host-" : ""}rollcall-outside`;
}

/** Ties an outside sign-in to one browser, so that nobody can be lured into finishing another's. */
export function browserSecretOf(visit: Visit): string | undefined {
  return getCookie(visit.http, cookieName(visit));
}

export function browserCookie(visit: Visit, secret: string): string {
  return generateCookie(cookieName(visit), secret, {
    path: "/",
    httpOnly: true,
    sameSite: "Lax",
    secure: isHttps(visit),
    maxAge: COOKIE_LIFETIME / SECOND,
  });
}

/** Our own pages go by the session. An application gets a ticket to trade for a JWT. */
export function arrived(
  visit: Visit,
  user: User,
  words: { title: string; lead: string },
  methods: SignInMethod[] = ["external"],
): Promise<Response> {
  const { context } = visit;
  const destination = visit.returnTo ?? context.domain.settings.frontEndUrl;
  return signedIn(visit, user, methods, async () => {
    if (!destination || isHostedSignInUrl(context, destination)) {
      return finished(visit, words);
    }
    const url = new URL(destination);
    url.searchParams.set("ticket", await issueTicket(context, user));
    return empty(303, { location: url.href });
  });
}
