import { createServer } from "node:http";
import { exportJWK, generateKeyPair } from "jose";
import Provider from "oidc-provider";
import { closeServer, listen } from "../../stacks/local/http-server.ts";

const CLIENT_SECRET = "secret-of-the-test-clients";

/** A real OpenID provider on loopback, which gives each client JWTs with that client's claims. */
export async function startOutsideIssuer(claimsByClient) {
  const server = createServer();
  const url = `http://127.0.0.1:${await listen(server, 0, "127.0.0.1")}`;
  const { privateKey } = await generateKeyPair("RS256", { extractable: true });
  const provider = new Provider(url, {
    jwks: { keys: [{ ...(await exportJWK(privateKey)), kid: "first" }] },
    clients: Object.keys(claimsByClient).map((id) => ({
      client_id: id,
      client_secret: CLIENT_SECRET,
      grant_types: ["client_credentials"],
      redirect_uris: [],
      response_types: [],
    })),
    features: {
      devInteractions: { enabled: false },
      clientCredentials: { enabled: true },
      resourceIndicators: {
        getResourceServerInfo: () => ({ scope: "", accessTokenFormat: "jwt" }),
      },
    },
    ttl: { ClientCredentials: 600 },
    extraTokenClaims: (_, token) => claimsByClient[token.clientId],
  });
  server.on("request", provider.callback());

  async function tokenFor(clientId, audience) {
    const reply = await fetch(`${url}/token`, {
      method: "POST",
      headers: { authorization: `Basic ${btoa(`${clientId}:${CLIENT_SECRET}`)}` },
      body: new URLSearchParams({ grant_type: "client_credentials", resource: audience }),
    });
    const body = await reply.json();
    if (!reply.ok) {
      throw new Error(`the issuer refused: ${JSON.stringify(body)}`);
    }
    return body.access_token;
  }
  return { url, tokenFor, stop: () => closeServer(server) };
}
