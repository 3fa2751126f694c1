import type { JsonObject } from "../../../core/json.ts";
import {
  deleteProvider,
  listProviders,
  type Provider,
  providerInputSchema,
  requireProvider,
  saveProvider,
} from "../../../core/registration/outside/providers.ts";
import { callbackUrl } from "../../../core/registration/outside/sign-in.ts";
import { outsideUrl } from "../../../core/registration/urls.ts";
import type { DomainContext } from "../../../core/services.ts";
import { empty, json } from "../../http/replies.ts";
import { domainRoute, type Route } from "../../http/route.ts";

const all = { path: "/api/authn/providers", access: "manageDomain" } as const;
const one = { ...all, path: `${all.path}/:id` };

function describe(context: DomainContext, provider: Provider): JsonObject {
  const { id } = provider;
  return { ...provider, redirectUri: callbackUrl(context, id), signInUrl: outsideUrl(context, id) };
}

export const providerRoutes: Route[] = [
  domainRoute({ ...all, method: "GET", summary: "List outside providers" }, async ({ context }) =>
    json({ providers: (await listProviders(context)).map((each) => describe(context, each)) }),
  ),
  domainRoute(
    { ...one, method: "GET", summary: "Read an outside provider" },
    async ({ context, input }) => {
      const { provider } = await requireProvider(context, input.param("id"));
      return json(describe(context, provider));
    },
  ),
  domainRoute(
    {
      ...one,
      method: "PUT",
      summary: "Add or replace an outside provider",
      body: providerInputSchema,
    },
    async ({ context, input }) => {
      const { provider, created } = await saveProvider(context, input.param("id"), input.body());
      return json(describe(context, provider), created ? 201 : 200);
    },
  ),
  domainRoute(
    { ...one, method: "DELETE", summary: "Remove an outside provider" },
    async ({ context, input }) => {
      await deleteProvider(context, input.param("id"));
      return empty(204);
    },
  ),
];
