import { describe, expect, test } from "vitest";
import { simultaneously } from "../../support/client.ts";
import { answer, newDirectory, OK, TOP } from "../../support/directory.ts";
import { useRollcall } from "../../support/rollcall.ts";

const rollcall = useRollcall();

const PERSON = ["top", "inetOrgPerson", "organizationalPerson", "person"];

describe("modify", () => {
  async function withEntry(attributes = {}) {
    const directory = await newDirectory(rollcall);
    await directory.addUser("john.doe", attributes);
    const modify = (body) => directory.ldap.put("/users/john.doe", body);
    async function after(body) {
      expect(answer(await modify(body))).toEqual([200, OK]);
      return directory.read("/users/john.doe");
    }
    return { ...directory, modify, after };
  }

  test("runs the documented operations one after another", async () => {
    const alternates = ["primary@example.com", "old-alias@example.com"];
    const { after } = await withEntry({
      mail: "oldemail@example.com",
      mobile: "+1-555-0123",
      mailAlternateAddress: alternates,
    });

    const replace = { mail: "newemail@example.com", telephoneNumber: "+1-555-0199" };
    expect(await after({ replace })).toMatchObject(replace);

    const add = { mailAlternateAddress: "alias@example.com", telephoneNumber: "+1-555-0200" };
    expect(await after({ add })).toMatchObject({
      mailAlternateAddress: [...alternates, "alias@example.com"],
      telephoneNumber: ["+1-555-0199", "+1-555-0200"],
    });

    expect(await after({ delete: ["mobile", "faxNumber"] })).not.toHaveProperty("mobile");
    const thinned = await after({ delete: { mailAlternateAddress: "old-alias@example.com" } });
    expect(thinned.mailAlternateAddress).toEqual(["primary@example.com", "alias@example.com"]);

    const combined = await after({
      replace: { cn: "John A. Doe", displayName: "John Doe" },
      add: { mailAlternateAddress: "jdoe@example.com", telephoneNumber: "+1-555-0201" },
      delete: ["mobile", "faxNumber"],
    });
    expect(combined).toMatchObject({ cn: "John A. Doe", displayName: "John Doe" });

    const complete = await after({
      replace: { mail: "john.doe@example.com", telephoneNumber: "+1-555-0100" },
      add: { mailAlternateAddress: "j.doe@example.com" },
      delete: ["mobile"],
    });
    expect(complete).toMatchObject({
      mail: "john.doe@example.com",
      telephoneNumber: "+1-555-0100",
    });
    expect(complete.mailAlternateAddress).toHaveLength(4);
    expect(await after({})).toEqual(complete);
  });

  test("adds, then replaces, then deletes, whatever the order in the body", async () => {
    const { after } = await withEntry();
    const body = { delete: { MOBILE: "2" }, replace: { Mobile: ["2", "3"] }, add: { mobile: "1" } };
    expect((await after(body)).mobile).toBe("3");
  });

  test.each([
    [{ delete: ["sn"] }, 400, 'Attribute "sn" is required'],
    [{ delete: ["shoeSize"] }, 400, 'Attribute "shoeSize" is not allowed'],
    [{ delete: ["UID"] }, 400, "Cannot modify identifier attribute"],
    [{ replace: { uid: "new.uid" } }, 400, "Cannot modify identifier attribute"],
    [{ replace: { entryUUID: "1" } }, 400, 'Attribute "entryUUID" is read-only'],
    [{ delete: ["memberOf"] }, 400, `Cannot modify "memberOf"; use the group's /members endpoints`],
    [
      { delete: { objectClass: "person" } },
      400,
      `Invalid value for attribute "objectClass": must be ${PERSON.join(", ")}`,
    ],
    [
      { replace: { sn: ["a", "b"] } },
      400,
      'Invalid value for attribute "sn": must be a single value; use "replace" to change it',
    ],
    [{ replace: { departmentNumber: `ou=none,${TOP}` } }, 404, "Organization not found"],
    [{ add: { mobile: "1", faxNumber: "9" } }, 409, 'Attribute "faxNumber" already has that value'],
    [{ remove: ["mobile"] }, 400, 'the body has the unknown field "remove"'],
  ])("changes nothing if its last operation is %j", async (fault, status, error) => {
    const { modify, read } = await withEntry({ faxNumber: "9" });
    const before = await read("/users/john.doe");
    expect(answer(await modify({ add: { mobile: "1" }, ...fault }))).toEqual([status, { error }]);
    expect(await read("/users/john.doe")).toEqual(before);
  });

  test("loses none of several simultaneous additions", async () => {
    const { modify, read } = await withEntry();
    const numbers = ["0", "1", "2", "3", "4", "5"];
    await simultaneously(6, (index) => modify({ add: { mobile: numbers[index] } }));
    expect((await read("/users/john.doe")).mobile.sort()).toEqual(numbers);
  });
});
