import { expect } from "vitest";

export const BASE = "dc=example,dc=com";
export const TOP = `ou=organization,${BASE}`;
export const OK = { success: true };

export const userDn = (uid) => `uid=${uid},ou=users,${BASE}`;
export const groupDn = (cn) => `cn=${cn},ou=groups,${BASE}`;
/** Takes the names from the top down. */
export const unitDn = (...names) => [...names.map((ou) => `ou=${ou}`).reverse(), TOP].join(",");
export const unitPath = (...names) => `/organizations/${encodeURIComponent(unitDn(...names))}`;

export function answer({ status, body }) {
  return [status, body];
}

/** A new domain, and a client that sends its token to paths under its `/api/v1/ldap`. */
export async function newDirectory(rollcall, options = {}) {
  const domain = await rollcall.newDomain(options);
  const bearer = { authorization: `Bearer ${domain.token.value}` };
  const ldap = rollcall.client(bearer, `${domain.path}/api/v1/ldap`);

  async function add(path, entry) {
    const created = await ldap.post(path, entry);
    expect(created.status, created.text).toBe(201);
    return created.body.dn;
  }

  async function read(path) {
    const reply = await ldap.get(path);
    expect(reply.status, reply.text).toBe(200);
    return reply.body;
  }

  /** The body of each page, following `Link` to the end. */
  async function pages(path) {
    const replies = [await ldap.get(path)];
    for (let link = replies[0].headers.link; link; link = replies.at(-1).headers.link) {
      const [, url] = /^<(.+)>; rel="next"$/.exec(link);
      replies.push(await rollcall.client(bearer).get(url.slice(rollcall.url.length)));
    }
    expect(replies.filter(({ status }) => status !== 200)).toEqual([]);
    return replies.map(({ body }) => body);
  }

  return {
    domain,
    bearer,
    ldap,
    read,
    pages,
    addUser: (uid, more = {}) => add("/users", { uid, cn: `Name of ${uid}`, sn: "Sur", ...more }),
    addGroup: (cn, more = {}) => add("/groups", { cn, ...more }),
    addUnit: (ou, parentDn = undefined, more = {}) =>
      add("/organizations", { ou, parentDn, ...more }),
    /** Without the placeholder. */
    membersOf: async (cn) => (await read(`/groups/${encodeURIComponent(cn)}`)).member.slice(1),
  };
}

/** The kinds of the items that still name this UUID, the audit trail aside. */
export async function tracesOf(rollcall, uuid) {
  const items = (await rollcall.items()).filter((item) => JSON.stringify(item).includes(uuid));
  return items.map(({ kind }) => kind).filter((kind) => kind !== "audit");
}
