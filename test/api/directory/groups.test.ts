import { randomUUID } from "node:crypto";
import { describe, expect, test } from "vitest";
import { findDomain } from "../../../core/domains/domain.ts";
import { asUser, linkWrites } from "../../../core/groups/links.ts";
import { MINUTE } from "../../../core/time.ts";
import { queryString, simultaneously } from "../../support/client.ts";
import { answer, groupDn, newDirectory, OK, userDn } from "../../support/directory.ts";
import { useRollcall } from "../../support/rollcall.ts";

const rollcall = useRollcall();

/** The kinds of the items that still name this UUID, the audit trail aside. */
async function tracesOf(uuid) {
  const items = (await rollcall.items()).filter((item) => JSON.stringify(item).includes(uuid));
  return items.map(({ kind }) => kind).filter((kind) => kind !== "audit");
}

async function runWorkerLater() {
  rollcall.clock.advance(MINUTE);
  await rollcall.runWorker();
}

describe("a group", () => {
  test("is created, read, modified, renamed and deleted", async () => {
    const { ldap, read, addUser } = await newDirectory(rollcall);
    const [tove, per] = [await addUser("tove"), await addUser("per")];
    const created = await ldap.post("/groups", {
      cn: "admins",
      description: "Keys",
      member: tove,
      owner: tove,
    });
    expect(answer(created)).toEqual([201, { success: true, dn: groupDn("admins") }]);
    const entry = await read(`/groups/${groupDn("admins")}`);
    expect(entry).toEqual({
      dn: groupDn("admins"),
      objectClass: ["top", "groupOfNames"],
      cn: "admins",
      description: "Keys",
      member: ["cn=fakeuser", tove],
      owner: [tove],
      entryUUID: expect.stringMatching(/^[\da-f-]{36}$/),
    });

    const modify = {
      add: { owner: per },
      delete: { owner: tove },
      replace: { description: "All keys" },
    };
    expect(answer(await ldap.put("/groups/admins", modify))).toEqual([200, OK]);
    expect(answer(await ldap.post("/groups/admins/rename", { newCn: "keepers" }))).toEqual([
      200,
      OK,
    ]);
    const renamed = {
      dn: groupDn("keepers"),
      cn: "keepers",
      description: "All keys",
      owner: [per],
    };
    expect(await read("/groups/keepers")).toEqual({ ...entry, ...renamed });
    expect((await read("/users/tove")).memberOf).toEqual([groupDn("keepers")]);
    expect(answer(await ldap.get("/groups/admins"))).toEqual([404, { error: "Group not found" }]);

    expect(answer(await ldap.delete("/groups/keepers"))).toEqual([200, OK]);
    expect(await tracesOf(entry.entryUUID)).toEqual([]);
  });

  test("has a name of its own, whatever the case, that can stand in a path", async () => {
    const { ldap, addGroup } = await newDirectory(rollcall);
    await addGroup("staff");
    await addGroup("crew");
    const error = `Failed to add group ${groupDn("STAFF")}: Entry Already Exists`;
    expect(answer(await ldap.post("/groups", { cn: "STAFF" }))).toEqual([409, { error }]);
    expect((await ldap.post("/groups/crew/rename", { newCn: "Staff" })).status).toBe(409);
    expect((await ldap.post("/groups/crew/rename", { newCn: "Crew" })).status).toBe(200);
    expect(answer(await ldap.post("/groups", { cn: "a/b" }))).toEqual([
      400,
      { error: "a group's name must not hold / \\ ? # or %" },
    ]);
    expect(answer(await ldap.post("/groups/crew/rename", {}))).toEqual([
      400,
      { error: "newCn is required" },
    ]);
  });

  test.each([
    ["Night shift", "Night shift"],
    ["Sales, North", "Sales\\, North"],
    ["R+D", "R\\+D"],
    ["Équipe d'été", "Équipe d'été"],
    ['a=b; <"c"> ', 'a=b\\; \\<\\"c\\"\\>\\ '],
  ])("named %j makes the round trip as a DN", async (cn, escaped) => {
    const { ldap, read, addGroup, membersOf } = await newDirectory(rollcall);
    const dn = await addGroup(cn);
    expect(dn).toBe(groupDn(escaped));
    const leastEncoded = dn.replace(/[^!-~]/gu, encodeURIComponent);
    for (const id of [encodeURIComponent(cn), encodeURIComponent(dn), leastEncoded]) {
      expect(await read(`/groups/${id}`)).toMatchObject({ dn, cn });
    }
    await addGroup("all", { member: dn });
    expect(await membersOf("all")).toEqual([dn]);
    expect((await ldap.delete(`/groups/all/members/${encodeURIComponent(dn)}`)).status).toBe(200);
  });

  test("keeps its cn and members out of a modify, and has only users as owners", async () => {
    const { ldap, addGroup, addUser } = await newDirectory(rollcall);
    const [dn, member] = [await addGroup("admins"), await addUser("tove")];
    const errorOf = async (body) => (await ldap.put("/groups/admins", body)).body.error;
    expect(await errorOf({ replace: { cn: "x" } })).toBe("Cannot modify identifier attribute");
    expect(await errorOf({ add: { member } })).toBe(
      `Cannot modify "member"; use the group's /members endpoints`,
    );
    expect(await errorOf({ add: { owner: dn } })).toContain("must be the DN of a user");
    const owner = Array.from({ length: 16 }, (_, index) => userDn(`u${index}`));
    expect(await errorOf({ add: { owner } })).toBe("a group can have at most 15 owners");
  });
});

describe("members", () => {
  test("are added all or not at all, and removed once", async () => {
    const { ldap, addGroup, addUser, membersOf } = await newDirectory(rollcall);
    await addGroup("admins");
    const [tove, per] = [await addUser("tove"), await addUser("per")];
    const add = async (member) => answer(await ldap.post("/groups/admins/members", { member }));
    expect(await add(tove)).toEqual([200, OK]);
    expect(await add([per, tove])).toEqual([409, { error: "tove is already a member of admins" }]);
    expect(await add([per, userDn("x")])).toEqual([
      404,
      { error: `Entry ${userDn("x")} not found` },
    ]);
    expect(await add(undefined)).toEqual([
      400,
      { error: "member must be a DN or an array of DNs" },
    ]);
    expect(await add(Array(1001).fill(per))).toEqual([
      400,
      { error: "at most 1000 members can be added in one request" },
    ]);
    expect(await membersOf("admins")).toEqual([tove]);

    const removals = await simultaneously(3, () => ldap.delete(`/groups/admins/members/${tove}`));
    expect(removals.map(({ status }) => status).sort()).toEqual([200, 404, 404]);
    expect((await ldap.delete("/groups/admins/members/cn=fakeuser")).status).toBe(400);
    expect(await membersOf("admins")).toEqual([]);
  });

  test("all land: 20 at the same time, or more than one transaction holds, even if that is cut short", async () => {
    const { ldap, addGroup, addUser, membersOf, pages, read } = await newDirectory(rollcall);
    const dns = (await simultaneously(40, (index) => addUser(`u${index}`))).sort();
    await addGroup("rush");
    const replies = await simultaneously(20, (index) =>
      ldap.post("/groups/rush/members", { member: dns[index] }),
    );
    expect(replies.map(answer)).toEqual(Array(20).fill([200, OK]));
    expect(await membersOf("rush")).toEqual(dns.slice(0, 20));

    await addGroup("crowd", { member: dns, owner: dns[0] });
    expect(await membersOf("crowd")).toEqual(dns);
    const paged = (await pages("/groups/crowd?limit=15")).map(({ member }) => member);
    expect(paged.flat().sort()).toEqual(["cn=fakeuser", ...dns]);
    expect(paged).toHaveLength(3);

    await failingAfterFirstCommit(() => addGroup("late", { member: dns }));
    expect((await read("/groups?match=late")).late.member.length).toBeLessThan(40);
    await runWorkerLater();
    expect(await membersOf("late")).toEqual(dns);
  });

  test("cost the same to add among 5,000 as among 5, and a list says where the rest are", async () => {
    const { domain, bearer, ldap, addGroup, addUser, read } = await newDirectory(rollcall);
    const member = await addUser("tove");
    const tenant = await findDomain(rollcall.services, domain.id);
    const costs = [];
    for (const size of [5, 5000]) {
      await addGroup(`of-${size}`);
      const holder = (await read(`/groups/of-${size}`)).entryUUID;
      const holderSides = Array.from(
        { length: size },
        () =>
          linkWrites(tenant, {
            relation: "member",
            holder,
            party: asUser({ uuid: randomUUID() }),
          })[0],
      );
      await rollcall.services.table.putMany(holderSides);
      const { result, roundTrips, itemsRead, calls } = await rollcall.database.measure(() =>
        ldap.post(`/groups/of-${size}/members`, { member }),
      );
      const written = calls.flatMap(({ input }) => input.TransactItems ?? []).length;
      costs.push({ status: result.status, roundTrips, itemsRead, written });
    }
    expect(costs[0]).toMatchObject({ status: 200, written: 5 });
    expect(costs[1]).toEqual(costs[0]);

    const list = await read("/groups");
    expect(list["of-5"]).not.toHaveProperty("_moreMembers");
    const rest = await rollcall
      .client(bearer)
      .get(list["of-5000"]._moreMembers.slice(rollcall.url.length));
    expect([rest.body.cn, rest.headers.link]).toEqual([
      "of-5000",
      expect.stringContaining('rel="next"'),
    ]);

    expect((await ldap.delete("/groups/of-5000")).status).toBe(200);
    const remaining = () => runWorkerLater().then(() => tracesOf(rest.body.entryUUID));
    await expect.poll(remaining, { timeout: 2 * MINUTE }).toEqual([]);
  });

  test("of a deleted group never pass to an imported one with its UUID", async () => {
    const { domain, ldap, read, addGroup, addUser, membersOf } = await newDirectory(rollcall);
    await addGroup("crew", { member: await addUser("tove") });
    const file = [{ group: { uuid: (await read("/groups/crew")).entryUUID, name: "crew" } }];
    await failingAfterFirstCommit(() => ldap.delete("/groups/crew"));
    expect((await domain.api.post("/import", file)).text).toContain("is still being removed");
    await runWorkerLater();
    await domain.api.post("/import", file);
    expect(await membersOf("crew")).toEqual([]);
  });

  test("may be groups, but never in a loop, even when added at the same time", async () => {
    const { ldap, addGroup } = await newDirectory(rollcall);
    const nest = (inner, outer) =>
      ldap.post(`/groups/${outer}/members`, { member: groupDn(inner) });
    for (const round of [0, 1, 2]) {
      const [a, b, c, d] = ["a", "b", "c", "d"].map((name) => name + round);
      await addGroup(b, { member: await addGroup(a) });
      await addGroup(d, { member: await addGroup(c) });
      expect((await nest(a, a)).status).toBe(409);
      const rivals = await Promise.all([nest(b, c), nest(d, a)]);
      expect(rivals.map(({ status }) => status).sort()).toEqual([200, 409]);
    }
  });
});

/** Makes every database call of a request fail, once its first transaction has gone through. */
function failingAfterFirstCommit(action) {
  let hasCommitted = false;
  return rollcall.database.intercepting(async (call, proceed) => {
    if (hasCommitted && call.caller !== "worker") {
      throw Object.assign(new Error("connection reset"), { $metadata: {} });
    }
    const output = await proceed();
    hasCommitted ||= call.caller !== "worker" && call.input.TransactItems !== undefined;
    return output;
  }, action);
}

describe("deleting a user", () => {
  async function withLinkedUser() {
    const directory = await newDirectory(rollcall);
    await directory.domain.addUsers({ username: "tove" });
    await directory.addGroup("staff", { member: userDn("tove"), owner: userDn("tove") });
    await directory.ldap.post("/users/tove/move", { targetOrgDn: await directory.addUnit("it") });
    return { ...directory, uuid: (await directory.read("/users/tove")).entryUUID };
  }

  test("leaves no link behind, through either API", async () => {
    for (const api of ["directory", "users"]) {
      const { domain, ldap, uuid } = await withLinkedUser();
      expect((await tracesOf(uuid)).filter((kind) => kind === "link")).toHaveLength(6);
      await (api === "users" ? domain.api : ldap).delete("/users/tove");
      expect(await tracesOf(uuid)).toEqual([]);
    }
  });

  test("is finished by the worker if the request is cut short", async () => {
    const { ldap, uuid, membersOf } = await withLinkedUser();
    expect((await failingAfterFirstCommit(() => ldap.delete("/users/tove"))).status).toBe(200);
    expect(await membersOf("staff")).toEqual([]);
    expect(await tracesOf(uuid)).toContain("link");
    await runWorkerLater();
    expect(await tracesOf(uuid)).toEqual([]);
  });

  test("does not take a user whom an import has brought back meanwhile", async () => {
    const { domain, ldap, uuid, read } = await withLinkedUser();
    await failingAfterFirstCommit(() => ldap.delete("/users/tove"));
    await domain.api.post("/import", [{ uuid, username: "tove", attributes: {}, account: {} }]);
    await runWorkerLater();
    expect((await read("/users/tove")).entryUUID).toBe(uuid);
  });

  test("leaves no link that was added at the same time", async () => {
    const { ldap, uuid, addGroup } = await withLinkedUser();
    await simultaneously(4, (index) => addGroup(`g${index}`));
    await Promise.all([
      simultaneously(4, (index) =>
        ldap.post(`/groups/g${index}/members`, { member: userDn("tove") }),
      ),
      ldap.delete("/users/tove"),
    ]);
    expect(await tracesOf(uuid)).toEqual([]);
  });
});

describe("a user's groups", () => {
  async function claimsOf(domain) {
    const call = { jsonrpc: "2.0", id: 1, method: "login" };
    const { body } = await domain.api.post("/auth", call, {
      "x-api-key": domain.token.value,
      authorization: `Basic ${btoa("tove@example.com:north wind")}`,
    });
    return JSON.parse(Buffer.from(body.result.token.split(".")[1], "base64url").toString());
  }

  async function withUser() {
    const directory = await newDirectory(rollcall);
    await directory.domain.addUsers({
      username: "tove",
      email: "tove@example.com",
      password: "north wind",
    });
    return directory;
  }

  test("show in their account state, and with the groups that hold them in their JWT", async () => {
    const { domain, addGroup, read } = await withUser();
    await addGroup("everyone", { member: await addGroup("staff", { member: userDn("tove") }) });
    const { groups } = (await domain.api.get("/users/tove/account")).body;
    expect(groups).toEqual([{ id: (await read("/groups/staff")).entryUUID, name: "staff" }]);
    const claims = await claimsOf(domain);
    expect(claims.groups).toEqual(["staff", "everyone"]);
    expect(claims).not.toHaveProperty("groups_truncated");
  });

  test("are cut to 2 KB in a JWT, which says so", async () => {
    const { domain, addGroup } = await withUser();
    await simultaneously(9, (index) =>
      addGroup(String(index).repeat(250), { member: userDn("tove") }),
    );
    const claims = await claimsOf(domain);
    expect([claims.groups.length, claims.groups_truncated]).toEqual([8, true]);
  });
});

describe("the list of groups", () => {
  test("is keyed by cn, is paged, and takes wildcards and filters", async () => {
    const { ldap, read, pages, addGroup, addUser, addUnit } = await newDirectory(rollcall);
    const [tove, unit] = [await addUser("tove"), await addUnit("it")];
    await addGroup("dev-web", { description: "Web (all)", member: tove });
    await addGroup("dev-ops", { owner: tove, departmentNumber: unit });
    await addGroup("Été", { description: "Summer" });
    expect(await read("/groups?match=dev*")).toEqual({
      "dev-ops": { dn: groupDn("dev-ops"), cn: "dev-ops", member: [] },
      "dev-web": { dn: groupDn("dev-web"), cn: "dev-web", member: [tove] },
    });
    expect((await pages("/groups?limit=2")).map(Object.keys)).toEqual([
      ["dev-ops", "dev-web"],
      ["Été"],
    ]);

    const expected = {
      dev: [],
      "*E*-*B": ["dev-web"],
      "cn=*ops": ["dev-ops"],
      "(cn=\\c3\\a9t*)": ["Été"],
      "(description=*\\28all\\29)": ["dev-web"],
      "(&(objectClass=groupOfNames)(!(description=*)))": ["dev-ops"],
      "(| (CN<=dev-p) (description~=summer) (shoeSize=4))": ["dev-ops", "Été"],
      [`(member=${tove})`]: ["dev-web"],
      [`(&(owner=${tove})(departmentNumber=${unit}))`]: ["dev-ops"],
    };
    for (const [match, names] of Object.entries(expected)) {
      expect(Object.keys(await read(`/groups${queryString({ match })}`)), match).toEqual(names);
    }
    for (const match of [
      "(cn=a",
      "(cn=a))",
      "(&)=",
      "(cn=\\zz)",
      "(cn:dn:=a)",
      "(member=*tove*)",
    ]) {
      const refused = await ldap.get(`/groups${queryString({ match })}`);
      expect(answer(refused), match).toEqual([
        400,
        { error: "Invalid match query", detail: expect.any(String) },
      ]);
    }
  });
});
