import { describe, expect, test } from "vitest";
import { queryString, simultaneously } from "../../support/client.ts";
import { answer, groupDn, newDirectory, OK, tracesOf, userDn } from "../../support/directory.ts";
import { useRollcall } from "../../support/rollcall.ts";

const rollcall = useRollcall();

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
    expect(await tracesOf(rollcall, entry.entryUUID)).toEqual([]);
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
