import { expect, test } from "vitest";
import { DAY } from "../../../core/time.ts";
import { newAdministrator, PASSWORD } from "../../support/administrators.ts";
import { useRollcall } from "../../support/rollcall.ts";

const rollcall = useRollcall({ AUDIT_RETENTION_DAYS: "10" });
const { admin } = rollcall;

const summaries = ({ body }) =>
  body.content.map(({ action, subject, fields }) => [action, subject.type, ...fields].join(" "));

test("a domain's trail says who changed what and when, and holds no value", async () => {
  const domain = await rollcall.newDomain();
  const own = await newAdministrator(rollcall, { domains: [domain.id] });
  await domain.addUsers({ username: "mirela" });
  await own.api.patch(`${domain.path}/users/mirela`, { password: "quiet harbour", pin: "tulip" });
  await admin.patch(`/appDomains/${domain.id}/settings`, { lockoutAfter: 3 });
  expect((await domain.api.post("/users", { username: "mirela" })).status).toBe(400);

  const trail = await domain.api.get("/audit");
  expect(summaries(trail)).toEqual([
    "changed domain lockoutAfter",
    "changed user password pin",
    "created user",
    "changed domain tokenId",
    "created domain",
  ]);
  expect(trail.body.content.slice(0, 3).map(({ actor }) => actor)).toEqual([
    { kind: "superAdmin", id: "token" },
    { kind: "administrator", id: own.id, name: own.email },
    { kind: "application", id: domain.token.id },
  ]);
  expect(rollcall.clock.now() - Date.parse(trail.body.content[0].at)).toBeLessThan(DAY);
  expect(trail.text).not.toMatch(/quiet harbour|tulip|argon/);
});

test("a user's history is theirs alone, and outlives them", async () => {
  const { api, addUsers } = await rollcall.newDomain();
  await addUsers({ username: "anselm" }, { username: "other" });
  await api.patch("/users/anselm", { team: "red" });
  const { uuid } = (await api.get("/users/anselm/account")).body;
  for (const path of ["/audit?user=anselm", "/users/anselm/audit"]) {
    expect(summaries(await api.get(path))).toEqual(["changed user team", "created user"]);
  }
  await api.delete("/users/anselm");
  await addUsers({ username: "anselm" });
  expect(summaries(await api.get("/users/anselm/audit"))).toEqual(["created user"]);
  expect(summaries(await api.get(`/users/${uuid}/audit`))[0]).toBe("deleted user");

  const stranger = await rollcall.newDomain();
  expect(summaries(await stranger.api.get(`/users/${uuid}/audit`))).toEqual([]);
});

test("paging gives every entry once, newest first", async () => {
  const { api, addUsers } = await rollcall.newDomain();
  await addUsers(...Array.from({ length: 12 }, (_, index) => ({ username: `u${index}` })));
  const seen = [];
  let cursor = "";
  do {
    const { body } = await api.get(`/audit?size=3${cursor && `&cursor=${cursor}`}`);
    seen.push(...body.content);
    cursor = body.nextCursor;
  } while (cursor);
  expect(seen).toHaveLength(14);
  expect(seen).toEqual((await api.get("/audit")).body.content);
  expect((await api.get("/audit?cursor=not%20one")).status).toBe(400);
});

test("the installation's trail covers tokens and administrators, for a super-admin", async () => {
  const domain = await rollcall.newDomain();
  const own = await newAdministrator(rollcall);
  await admin.patch(own.path, { domains: [domain.id], password: `${PASSWORD}!` });
  await own.api.patch(`${own.path}/access-tokens`, { name: "laptop" });
  const trail = await admin.get("/audit?size=5");
  expect(summaries(trail)).toEqual([
    "changed accessToken name",
    "changed administrator password domains",
    "created accessToken",
    "created administrator",
    "created token",
  ]);
  for (const secret of [own.token, domain.token.value, PASSWORD]) {
    expect(trail.text).not.toContain(secret);
  }
  const application = rollcall.withToken(domain.token.value);
  for (const client of [own.api, application, rollcall.anonymous]) {
    expect((await client.get("/audit")).status).toBe(403);
    expect((await client.get("/domains/0/audit")).status).toBe(403);
    expect((await client.get("/domains/0/users/any/audit")).status).toBe(403);
  }
});

test("entries expire after the time that was set when they were written", async () => {
  const domain = await rollcall.newDomain({ settings: { auditRetentionDays: 2 } });
  await domain.addUsers({ username: "brief" });
  rollcall.clock.advance(3 * DAY);
  expect(summaries(await domain.api.get("/audit?size=1"))).toEqual(["changed domain tokenId"]);
  expect(summaries(await admin.get("/audit"))).not.toEqual([]);
  rollcall.clock.advance(8 * DAY);
  expect(summaries(await admin.get("/audit"))).toEqual([]);
});
