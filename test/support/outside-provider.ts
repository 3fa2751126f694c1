import { createServer } from "node:http";
import { exportJWK, generateKeyPair } from "jose";
import Provider from "oidc-provider";
import { afterAll, beforeAll } from "vitest";
import { closeServer, listen } from "../../stacks/local/http-server.ts";
import { created } from "./forms.ts";

export const CLIENT_SECRET = "provider-secret-5c1e77d0";
const LIFETIME = 600;

/** A real OpenID provider on loopback. It signs in `person`, or declines if there is none. */
export function useOutsideProvider(rollcall) {
  const server = createServer();
  const clients = new Map();
  const provider = {
    issuer: "",
    person: undefined,
    /** Registers a domain with the provider, and the provider with the domain. */
    async connect(domain, id = "orcid") {
      const input = {
        issuer: provider.issuer,
        scope: "openid email profile",
        clientId: domain.id,
        clientSecret: CLIENT_SECRET,
      };
      const { body } = await created(
        rollcall.admin.put(`${domain.path}/api/authn/providers/${id}`, input),
      );
      clients.set(domain.id, body.redirectUri);
      return body;
    },
  };

  beforeAll(async () => {
    provider.issuer = `http://127.0.0.1:${await listen(server, 0, "127.0.0.1")}`;
    const oidc = await createProvider(provider, clients);
    const serve = oidc.callback();
    server.on("request", (request, response) =>
      request.url.startsWith("/interaction/")
        ? interact(oidc, provider.person, request, response)
        : serve(request, response),
    );
  });
  afterAll(() => closeServer(server));
  return provider;
}

async function createProvider(provider, clients) {
  const { privateKey } = await generateKeyPair("RS256", { extractable: true });
  const oidc = new Provider(provider.issuer, {
    jwks: { keys: [await exportJWK(privateKey)] },
    cookies: { keys: ["cookie-key-for-tests"] },
    claims: { email: ["email", "email_verified"], profile: ["given_name", "family_name"] },
    features: { devInteractions: { enabled: false } },
    pkce: { required: () => true },
    ttl: {
      AccessToken: LIFETIME,
      Grant: LIFETIME,
      IdToken: LIFETIME,
      Interaction: LIFETIME,
      Session: LIFETIME,
    },
    findAccount: (_, accountId) => ({ accountId, claims: () => provider.person }),
    renderError: (context, error) => {
      context.body = error;
    },
  });
  // Each test brings a domain, and so a client, of its own.
  oidc.Client.find = async (id) =>
    new oidc.Client({
      client_id: id,
      client_secret: CLIENT_SECRET,
      redirect_uris: [clients.get(id)],
    });
  return oidc;
}

async function interact(oidc, person, request, response) {
  if (!person) {
    return oidc.interactionFinished(request, response, { error: "access_denied" });
  }
  const { params } = await oidc.interactionDetails(request, response);
  const grant = new oidc.Grant({ accountId: person.sub, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  const result = { login: { accountId: person.sub }, consent: { grantId: await grant.save() } };
  return oidc.interactionFinished(request, response, result);
}

/** Follows redirects with a cookie jar, up to the first address that `stopsAt` accepts. */
export async function browse(start, stopsAt = () => false, cookies = new Map()) {
  for (let url = start; ; ) {
    if (stopsAt(url)) {
      return { url, cookies };
    }
    const cookie = [...cookies.values()].join("; ");
    const response = await fetch(url, { redirect: "manual", headers: { cookie } });
    for (const [pair] of response.headers.getSetCookie().map((line) => line.split(";"))) {
      cookies.set(pair.split("=")[0], pair);
    }
    const text = await response.text();
    if (!response.headers.has("location")) {
      return { url, cookies, status: response.status, text };
    }
    url = new URL(response.headers.get("location"), url).href;
  }
}
