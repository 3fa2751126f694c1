import { Hono } from "hono";
import { createRemoteJWKSet, jwtVerify } from "jose";

/** An API that trusts the tokens of one Rollcall domain, such as `http://localhost:15551/domains/0`. */
export function createApi(issuer) {
  const keys = createRemoteJWKSet(new URL(`${issuer}/.well-known/jwks.json`));
  const expected = { issuer, audience: issuer, algorithms: ["RS256"] };
  const app = new Hono();

  app.use(async (c, next) => {
    const token = c.req.header("authorization")?.replace(/^Bearer /i, "") ?? "";
    try {
      c.set("user", (await jwtVerify(token, keys, expected)).payload);
    } catch {
      return c.json({ error: "sign in first" }, 401);
    }
    await next();
  });

  app.get("/me", (c) => c.json({ id: c.var.user.uid, name: c.var.user.sub }));
  return app;
}
