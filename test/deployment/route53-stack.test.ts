import { expect, test, vi } from "vitest";
import { synthesize } from "./synthesize.ts";

// The stack builds the bundles, which other test files are using.
vi.mock("node:child_process", async (original) => ({ ...(await original()), execSync: vi.fn() }));

test("with the zone in Route 53, the stack makes the certificate and the records", async () => {
  const stack = await synthesize("trial", {
    DOMAIN_NAME: "id.rollcall.test",
    MAIL_FROM: "accounts@rollcall.test",
    MAIL_IDENTITY: "domain",
  });
  expect(stack.all("certificate:Certificate")).toMatchObject([{ domainName: "id.rollcall.test" }]);
  expect(stack.all("EmailIdentity")).toMatchObject([{ emailIdentity: "rollcall.test" }]);
  expect(stack.all("record:Record").map(({ name }) => name)).toEqual(
    expect.arrayContaining([
      "id.rollcall.test",
      "_dmarc.rollcall.test",
      "one._domainkey.rollcall.test",
    ]),
  );
  expect(stack.all("domainName:DomainName")[0].mutualTlsAuthentication).toBeUndefined();
  expect(stack.all("api:Api")[0].disableExecuteApiEndpoint).toBe(false);
});
