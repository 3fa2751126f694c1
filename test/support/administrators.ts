import { randomUUID } from "node:crypto";
import { expect } from "vitest";

export const ADMINISTRATORS = "/api/administrators";
export const PASSWORD = "Tall-Ladder#42";

/** An administrator who has logged in. `api` sends their token, and `path` is their record. */
export async function newAdministrator(rollcall, fields = {}) {
  const email = `${randomUUID().slice(0, 8)}@example.com`;
  const account = { email, password: PASSWORD, ...fields };
  const created = await rollcall.admin.post(ADMINISTRATORS, account);
  expect(created.status, created.text).toBe(200);
  const { token } = (await rollcall.anonymous.post(`${ADMINISTRATORS}/login`, account)).body;
  return {
    ...created.body,
    token,
    path: `${ADMINISTRATORS}/${created.body.id}`,
    api: rollcall.client({ authorization: token }),
  };
}

export async function roleOf(client, headers = {}) {
  return (await client.get(`${ADMINISTRATORS}/whoami`, headers)).body.role;
}
