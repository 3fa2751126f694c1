import { tokenOfSession } from "../../../core/admins/console-sessions.ts";
import { RollcallError } from "../../../core/errors.ts";
import { domainAuthCredentials, isCrossSite } from "../../http/credentials.ts";
import type { Api, Http, Route } from "../../http/route.ts";
import {
  consolePath,
  currentPath,
  readCookie,
  redirect,
  SESSION_COOKIE,
  withQuery,
} from "./browser.ts";
import { consoleRoutes } from "./routes.ts";

/** Refuses posts from other sites, and lets the session cookie stand for its token. */
function inBrowserSession(route: Route): Route {
  return {
    ...route,
    async respond(http, credentials) {
      if (route.method !== "GET" && isCrossSite(http)) {
        throw new RollcallError("forbidden", "cross_site", "the form was sent from another site");
      }
      const session = readCookie(http, SESSION_COOKIE);
      const token = session ? await tokenOfSession(http.var.services, session) : undefined;
      return route.respond(http, { ...credentials, token: token ?? credentials.token });
    },
  };
}

async function errorResponse(error: RollcallError, http: Http): Promise<Response> {
  if (error.kind === "unauthenticated") {
    const next = currentPath(http) === consolePath(http) ? undefined : currentPath(http);
    return redirect(withQuery(consolePath(http, "sign-in"), { next }));
  }
  const { failurePage } = await import("./ui/failure.tsx");
  return failurePage(error, http);
}

export const consoleApi: Api = {
  routes: consoleRoutes.map(inBrowserSession),
  credentials: domainAuthCredentials,
  errorResponse,
};
