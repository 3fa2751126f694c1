import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import express from "express";
import session from "express-session";
import * as oidc from "openid-client";
import { Passport } from "passport";
import OpenIdStrategy from "passport-openidconnect";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { closeServer, listen } from "../../stacks/local/http-server.ts";
import { useBrowser } from "../support/browser.ts";
import { EMAIL, oauthDomain, PASSWORD } from "../support/oauth.ts";
import { freePort } from "../support/ports.ts";
import { useRollcall } from "../support/rollcall.ts";

const rollcall = useRollcall();
const browser = useBrowser();
let domain;
beforeAll(async () => {
  domain = await oauthDomain(rollcall);
});

/** On another site than Rollcall's `localhost`, as a real application is. */
async function serve(listener) {
  const server = createServer(listener);
  const port = await listen(server, 0, "127.0.0.1");
  onTestFinished(() => {
    server.closeAllConnections();
    return closeServer(server);
  });
  return `http://127.0.0.1:${port}`;
}

async function signIn(page) {
  await page.getByLabel("Email or username").fill(EMAIL);
  await page.getByLabel("Password", { exact: true }).fill(PASSWORD);
  await page.getByRole("button", { name: "Sign in" }).click();
}

test.each([
  ["none", oidc.None],
  ["client_secret_basic", oidc.ClientSecretBasic],
])("openid-client completes every flow with %s", async (method, authentication) => {
  const home = await serve((_, response) => response.end("application"));
  const redirect_uri = `${home}/callback`;
  const { client_id, client_secret } = await domain.addClient({
    redirect_uris: [redirect_uri],
    post_logout_redirect_uris: [`${home}/bye`],
    token_endpoint_auth_method: method,
  });
  const config = await oidc.discovery(
    new URL(domain.issuer),
    client_id,
    {},
    authentication(client_secret),
    {
      execute: [oidc.allowInsecureRequests, oidc.enableNonRepudiationChecks],
    },
  );
  const checks = {
    pkceCodeVerifier: oidc.randomPKCECodeVerifier(),
    expectedState: oidc.randomState(),
    expectedNonce: oidc.randomNonce(),
    maxAge: 300,
  };
  const { href } = oidc.buildAuthorizationUrl(config, {
    redirect_uri,
    scope: "openid email offline_access",
    state: checks.expectedState,
    nonce: checks.expectedNonce,
    max_age: "300",
    code_challenge: await oidc.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: "S256",
  });
  const page = await browser.newPage();
  await page.goto(href);
  await signIn(page);
  await page.waitForURL(`${redirect_uri}?*`);

  const tokens = await oidc.authorizationCodeGrant(config, new URL(page.url()), checks);
  const { sub } = tokens.claims();
  expect((await oidc.fetchUserInfo(config, tokens.access_token, sub)).email).toBe(EMAIL);
  const refreshed = await oidc.refreshTokenGrant(config, tokens.refresh_token);
  expect(refreshed.claims().sub).toBe(sub);
  await oidc.tokenRevocation(config, refreshed.refresh_token);
  await expect(oidc.refreshTokenGrant(config, refreshed.refresh_token)).rejects.toMatchObject({
    error: "invalid_grant",
  });

  await page.goto(href);
  expect(page.url(), "still signed in").toContain("/callback?code=");
  const farewell = { id_token_hint: tokens.id_token, post_logout_redirect_uri: `${home}/bye` };
  await page.goto(oidc.buildEndSessionUrl(config, farewell).href);
  expect(page.url()).toBe(`${home}/bye`);
  await page.goto(href);
  expect(await page.locator("h1").textContent()).toBe("Sign in");
});

test("Passport's OpenID Connect strategy signs a user in with configuration alone", async () => {
  const app = express();
  const home = await serve(app);
  const client = await domain.addClient({
    redirect_uris: [`${home}/callback`],
    require_pkce: false,
  });
  const settings = {
    issuer: domain.issuer,
    authorizationURL: domain.page("authorize"),
    tokenURL: domain.page("token"),
    userInfoURL: domain.page("userinfo"),
    clientID: client.client_id,
    clientSecret: client.client_secret,
    callbackURL: `${home}/callback`,
    scope: "email profile",
    nonce: true,
    skipUserProfile: false,
  };
  const passport = new Passport().use(
    new OpenIdStrategy(settings, (_, profile, done) => done(null, profile)),
  );
  app.use(session({ secret: "for this test", resave: false, saveUninitialized: false }));
  app.get(
    "/callback",
    passport.authenticate("openidconnect", { session: false }),
    (request, response) =>
      response.type("text").send(`${request.user.displayName}, ${request.user.emails[0].value}`),
  );

  const page = await browser.newPage();
  await page.goto(`${home}/callback`);
  await signIn(page);
  await page.waitForURL(`${home}/callback?*`);
  expect(await page.locator("body").textContent()).toBe(`Ola Brandt, ${EMAIL}`);
});

test("the example application signs in and out", async () => {
  const PORT = String(await freePort());
  const home = `http://localhost:${PORT}/`;
  const client = await domain.addClient({
    redirect_uris: [`${home}callback`],
    post_logout_redirect_uris: [home],
  });
  const example = spawn(process.execPath, ["examples/sign-in-app.js"], {
    env: {
      PORT,
      ISSUER: domain.issuer,
      CLIENT_ID: client.client_id,
      CLIENT_SECRET: client.client_secret,
    },
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void example.kill());
  await Promise.race([once(example.stdout, "data"), once(example, "exit")]);

  const page = await browser.newPage();
  await page.goto(home);
  await page.getByRole("link", { name: "Sign in" }).click();
  await signIn(page);
  await page.waitForURL(home);
  expect(await page.locator("p").textContent()).toBe("Hello, Ola Brandt.");
  await page.getByRole("link", { name: "Sign out" }).click();
  await page.getByRole("link", { name: "Sign in" }).click();
  expect(await page.locator("h1").textContent()).toBe("Sign in");
});
