import jsQR from "jsqr";
import { expect, test } from "vitest";
import { expectAccessible, screenshot, useBrowser } from "../support/browser.ts";
import { mailedLink } from "../support/inbox.ts";
import { EMAIL, oauthDomain, PASSWORD, totpCode } from "../support/oauth.ts";
import { useRollcall } from "../support/rollcall.ts";
import { rpcClient } from "../support/rpc.ts";

const rollcall = useRollcall();
const browser = useBrowser();

const press = (page, name) => page.getByRole("button", { name }).click();
const follow = (page, name) => page.getByRole("link", { name }).click();
const fill = (page, label, value) => page.getByLabel(label, { exact: true }).fill(value);

async function signIn(page, name = EMAIL, password = PASSWORD) {
  await fill(page, "Email or username", name);
  await fill(page, "Password", password);
  await press(page, "Sign in");
}

/** Reads the picture as a phone would. */
async function scanQrCode(page) {
  const size = 228;
  const pixels = await page.locator(".qr").evaluate((image, side) => {
    const canvas = new OffscreenCanvas(side, side).getContext("2d");
    canvas.drawImage(image, 0, 0, side, side);
    return [...canvas.getImageData(0, 0, side, side).data];
  }, size);
  return new URL(jsQR(Uint8ClampedArray.from(pixels), size, size).data);
}

test.each([
  ["light", { viewport: { width: 1280, height: 800 }, javaScriptEnabled: true }],
  ["dark", { viewport: { width: 375, height: 700 }, javaScriptEnabled: false }],
])("every page works in %s with %j", async (colorScheme, options) => {
  const domain = await oauthDomain(rollcall, { selfRegistration: ["email", "rpc"] });
  const callback = `${rollcall.url}/health`;
  const client = await domain.addClient({ client_name: "Notebook", redirect_uris: [callback] });
  const page = await browser.newPage({ ...options, colorScheme });
  async function check(name, heading) {
    await page.getByRole("heading", { name: heading, level: 1 }).waitFor();
    await page.waitForLoadState();
    if (options.javaScriptEnabled) {
      await expectAccessible(page);
    }
    await screenshot(page, `sign-in-${name}-${colorScheme}`);
  }

  await page.goto(domain.page("account"));
  await signIn(page, EMAIL, "not this one");
  await page.getByRole("alert").waitFor();
  await check("refused", "Sign in");
  await signIn(page);

  await follow(page, "Change : Name");
  await check("name", "Change your name");
  await fill(page, "Full name", "Ola B.");
  await press(page, "Save");
  await page.getByText("Ola B.").waitFor();
  await follow(page, "Change : Email address");
  await check("address", "Change your email address");
  await follow(page, "Back to your account");
  await follow(page, "Change : Password");
  await check("password", "Change your password");
  await follow(page, "Back to your account");

  await follow(page, "Set up");
  await check("setup", "Set up a second factor");
  const uri = await scanQrCode(page);
  expect(decodeURIComponent(uri.href)).toContain(`otpauth://totp/Larkspur:${EMAIL}?`);
  const secret = uri.searchParams.get("secret");
  await fill(page, "Six-digit code", await totpCode(rollcall, secret));
  await press(page, "Turn on");
  await check("recovery", "Save your recovery codes");
  await follow(page, "I have saved them");
  await follow(page, "Manage");
  await check("factor", "Your second factor");
  await page.goto(domain.page("logout"));
  await check("logout", "Sign out?");
  await press(page, "Sign out");
  await check("signed-out", "You are signed out");

  const scope = "openid email profile offline_access";
  await page.goto(client.authorizeUrl({ redirect_uri: callback, prompt: "consent", scope }));
  await check("start", "Sign in");
  await signIn(page);
  await check("code", "Enter your code");
  await fill(page, "Code", await totpCode(rollcall, secret, 1));
  await press(page, "Continue");
  await check("consent", "Continue to Notebook?");
  await press(page, "Continue");
  await page.waitForURL(`${callback}?*`);
  const code = new URL(page.url()).searchParams.get("code");
  expect((await client.redeem(code, { redirect_uri: callback })).status).toBe(200);

  await page.goto(domain.page("account"));
  await check("account", "Your account");
  await follow(page, "Delete");
  await check("delete", "Delete your account?");
  await page.getByRole("checkbox").check();
  await press(page, "Delete my account");
  await check("deleted", "Your account is deleted");

  const email = `${colorScheme}@example.com`;
  await rpcClient(rollcall, domain.path).call("register", [email, PASSWORD, { a: 1 }]);
  await page.goto((await mailedLink(rollcall, email)).url);
  await check("confirm", "Confirm your email address");
  await press(page, "Confirm address");
  await check("confirmed", "Your account is active");
  expect((await domain.authenticate(email, PASSWORD)).status).toBe("AUTHENTICATED");
});
