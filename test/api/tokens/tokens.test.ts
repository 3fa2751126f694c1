import { describe, expect, test } from "vitest";
import { simultaneously } from "../../support/client.ts";
import { ADMIN_TOKEN, useRollcall } from "../../support/rollcall.ts";

const rollcall = useRollcall();
const { admin, anonymous } = rollcall;

async function statusWith(value, domain) {
  return (await rollcall.withToken(value).get(`${domain.path}/users`)).status;
}

describe("a token", () => {
  test("is generated, retrieved and listed, without its value in the list", async () => {
    const { status, body: token } = await admin.get("/token/generate");
    expect(status).toBe(200);
    expect(token).toEqual({
      id: expect.stringMatching(/^\w{24}$/),
      value: expect.stringMatching(/^\w{64}$/),
    });
    expect((await admin.get(`/token/retrieve/${token.id}`)).body).toEqual(token);

    const list = await admin.get("/token");
    expect(list.body.tokens.map(({ id }) => id)).toEqual(
      expect.arrayContaining(["admin-token", token.id]),
    );
    expect(list.text).not.toContain(token.value);
  });

  test("works as a Bearer token too", async () => {
    const domain = await rollcall.newDomain();
    const client = rollcall.client({ authorization: `Bearer ${domain.token.value}` });
    expect((await client.get(`${domain.path}/users`)).status).toBe(200);
  });

  test("loses its old value on the request after a reset", async () => {
    const domain = await rollcall.newDomain();
    const { body: fresh } = await admin.get(`/token/reset/${domain.token.id}`);
    expect(fresh.id).toBe(domain.token.id);
    expect(await statusWith(domain.token.value, domain)).toBe(403);
    expect(await statusWith(fresh.value, domain)).toBe(200);
  });

  test("has exactly one working value after simultaneous resets", async () => {
    const domain = await rollcall.newDomain();
    const resets = await simultaneously(6, () => admin.get(`/token/reset/${domain.token.id}`));
    const statuses = await Promise.all(resets.map(({ body }) => statusWith(body.value, domain)));
    expect(statuses.sort()).toEqual([200, 403, 403, 403, 403, 403]);
  });

  test("is not reset by HEAD", async () => {
    const domain = await rollcall.newDomain();
    expect((await admin.send("HEAD", `/token/reset/${domain.token.id}`)).status).toBe(400);
    expect(await statusWith(domain.token.value, domain)).toBe(200);
  });

  test("opens nothing once deleted", async () => {
    const domain = await rollcall.newDomain();
    expect((await admin.delete(`/token/${domain.token.id}`)).status).toBe(204);
    expect(await statusWith(domain.token.value, domain)).toBe(403);
    expect((await admin.get(`/token/domainAuth/${domain.id}`)).body.code).toBe("250");
  });

  test.each(["/token/retrieve/none", "/token/reset/none"])(
    "that is unknown is a 404 at %s",
    async (path) => {
      expect(await admin.get(path)).toMatchObject({
        status: 404,
        body: { code: "250", message: "token not found" },
      });
    },
  );
});

describe("a binding", () => {
  test("can be read, shared between domains, and replaced with immediate effect", async () => {
    const first = await rollcall.newDomain();
    const second = await rollcall.newDomain();
    const binding = { tokenId: first.token.id, domainId: second.id };
    expect((await admin.post("/token/setDomainAuthToken", binding)).status).toBe(204);

    expect((await admin.get(`/token/domainAuth/${second.id}`)).body).toEqual(binding);
    expect(await statusWith(first.token.value, first)).toBe(200);
    expect(await statusWith(first.token.value, second)).toBe(200);
    expect(await statusWith(second.token.value, second)).toBe(403);
  });

  test("needs a token and a domain that exist", async () => {
    const { id, token } = await rollcall.newDomain();
    const bind = async (body) => (await admin.post("/token/setDomainAuthToken", body)).body;
    expect(await bind({ tokenId: "none", domainId: id })).toMatchObject({ code: "250" });
    expect(await bind({ tokenId: token.id, domainId: "none" })).toMatchObject({ code: "200" });
    expect(await bind({ tokenId: token.id })).toMatchObject({ message: "domainId is required" });
  });

  test("of domain 0 does not open a domain that has none", async () => {
    const { body: token } = await admin.get("/token/generate");
    await admin.post("/token/setDomainAuthToken", { tokenId: token.id, domainId: "0" });
    await admin.post("/appDomains", { id: "unbound", name: "Unbound" });
    expect(await statusWith(token.value, { path: "/domains/unbound" })).toBe(403);
    expect((await admin.get("/token/domainAuth/unbound")).status).toBe(404);
  });

  test("can be checked by anyone who has the value", async () => {
    const mine = await rollcall.newDomain();
    const other = await rollcall.newDomain();
    const check = async (token, domainId) =>
      (await anonymous.post("/token/checkDomainToken", { token, domainId })).body;
    expect(await check(mine.token.value, mine.id)).toEqual({ matches: true });
    expect(await check(ADMIN_TOKEN, other.id)).toEqual({ matches: true });
    expect(await check(mine.token.value, other.id)).toEqual({ matches: false });
    expect(await check(mine.token.id, mine.id)).toEqual({ matches: false });
    expect(await check("", "")).toEqual({ matches: false });
  });
});

test("admin-token cannot be deleted or bound", async () => {
  expect(await admin.delete("/token/admin-token")).toMatchObject({
    status: 400,
    body: { detail: "admin-token cannot be deleted" },
  });
  const bound = await admin.post("/token/setDomainAuthToken", {
    tokenId: "admin-token",
    domainId: "0",
  });
  expect(bound.status).toBe(400);
});

test.each(["2222", "1111", "1234", "admin-token", ""])("%j is no token", async (value) => {
  expect(await rollcall.withToken(value).get("/domains/0/users")).toMatchObject({
    status: 403,
    body: { status: 403, error: "Forbidden", path: "/domains/0/users" },
  });
});
