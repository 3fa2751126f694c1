import type { Rule } from "../../../core/access/rules.ts";
import { domainRoute, type Route, route } from "../../http/route.ts";
import type { DomainScreen, Screen } from "./screen.ts";

type Screens = typeof import("./screens/index.ts");

const METHODS = ["GET", "POST"] as const;

/** The screens reach most of core, which the JSON routes beside them should not wait for. */
function loadScreens(): Promise<Screens> {
  return import("./screens/index.ts");
}

function screen(path: string, access: Rule, pick: (screens: Screens) => Screen): Route[] {
  const declaration = { path: `/console${path}`, summary: "A screen of the console", access };
  return METHODS.map((method) =>
    route({ ...declaration, method }, async (call) => {
      const screens = await loadScreens();
      return screens.serve(pick(screens), call);
    }),
  );
}

/** The console is for operators, so a domain's own token and admin users stay with the APIs. */
function domainScreen(path: string, pick: (screens: Screens) => DomainScreen): Route[] {
  const declaration = {
    path: `/console/domains/:domainId${path}`,
    summary: "A screen of the console",
    access: "manageDomain",
  } as const;
  return METHODS.map((method) =>
    domainRoute({ ...declaration, method }, async (call) => {
      const screens = await loadScreens();
      return screens.serve(pick(screens), call, call.context.domain);
    }),
  );
}

const sessionRoutes = [
  route(
    { method: "GET", path: "/console/sign-in", summary: "Ask who is there", access: "anyone" },
    async ({ http }) => (await loadScreens()).signInPage(http),
  ),
  route(
    { method: "POST", path: "/console/sign-in", summary: "Open a session", access: "anyone" },
    async (call) => (await loadScreens()).signIn(call),
  ),
  route(
    { method: "POST", path: "/console/sign-out", summary: "End the session", access: "anyone" },
    async (call) => (await loadScreens()).signOut(call),
  ),
];

export const consoleRoutes: Route[] = [
  sessionRoutes,
  screen("", "operator", (screens) => screens.domainList),
  screen("/new-domain", "superAdmin", (screens) => screens.domainCreation),
  screen("/tokens", "superAdmin", (screens) => screens.tokenList),
  screen("/administrators", "superAdmin", (screens) => screens.administratorList),
  screen("/administrators/new", "superAdmin", (screens) => screens.administratorCreation),
  screen("/administrators/:id", "operator", (screens) => screens.administratorDetail),
  screen("/audit", "superAdmin", (screens) => screens.installationActivity),
  screen("/reference", "operator", (screens) => screens.reference),
  domainScreen("", (screens) => screens.overview),
  domainScreen("/users", (screens) => screens.userList),
  domainScreen("/users/new", (screens) => screens.userCreation),
  domainScreen("/users/bulk-update", (screens) => screens.bulkUpdate),
  domainScreen("/users/:uuid", (screens) => screens.userDetail),
  domainScreen("/groups", (screens) => screens.groupList),
  domainScreen("/groups/:uuid", (screens) => screens.groupDetail),
  domainScreen("/organizations", (screens) => screens.organization),
  domainScreen("/organizations/:uuid", (screens) => screens.organization),
  domainScreen("/invitations", (screens) => screens.invitations),
  domainScreen("/transfer", (screens) => screens.transfer),
  domainScreen("/jobs/:id", (screens) => screens.jobProgress),
  domainScreen("/form", (screens) => screens.formBuilder),
  domainScreen("/form/preview", (screens) => screens.formPreview),
  domainScreen("/form/new-field", (screens) => screens.fieldCreation),
  domainScreen("/form/fields/:id", (screens) => screens.fieldDetail),
  domainScreen("/clients", (screens) => screens.clientList),
  domainScreen("/clients/new", (screens) => screens.clientCreation),
  domainScreen("/clients/:id", (screens) => screens.clientDetail),
  domainScreen("/providers", (screens) => screens.providers),
  domainScreen("/keys", (screens) => screens.keys),
  domainScreen("/audit", (screens) => screens.domainActivity),
  domainScreen("/settings", (screens) => screens.settings),
].flat();
