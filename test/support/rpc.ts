import { expect } from "vitest";

export function basic(name, password) {
  return `Basic ${Buffer.from(`${name}:${password}`).toString("base64")}`;
}

export function bearer(token) {
  return { authorization: `Bearer ${token}` };
}

export function claimsOf(jwt, part = 1) {
  return JSON.parse(Buffer.from(jwt.split(".")[part], "base64url").toString());
}

/** Calls the JSON-RPC API beneath a path. Each call gives the whole answer. */
export function rpcClient(rollcall, path, apiKey) {
  const send = (body, headers = {}) => rollcall.anonymous.post(`${path}/auth`, body, headers);
  async function call(method, params = undefined, headers = {}) {
    const reply = await send({ jsonrpc: "2.0", id: 0, method, params }, headers);
    expect(reply.status, reply.text).toBe(200);
    return reply.body;
  }
  const login = (name, password, params = undefined) =>
    call("login", params, { authorization: basic(name, password), "x-api-key": apiKey });
  async function tokenFor(name, password) {
    const answer = await login(name, password);
    expect(answer.error).toBeUndefined();
    return answer.result.token;
  }
  return { send, call, login, tokenFor, apiKey };
}

/** A new domain that is open to JSON-RPC registration, with a client for it. */
export async function rpcDomain(rollcall, settings = {}) {
  const domain = await rollcall.newDomain({ settings: { selfRegistration: ["rpc"], ...settings } });
  const { apiKey } = (await rollcall.admin.get(`${domain.path}/keys/api-key`)).body;
  return { ...domain, ...rpcClient(rollcall, domain.path, apiKey) };
}
