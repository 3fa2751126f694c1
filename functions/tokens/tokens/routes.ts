import * as z from "zod/mini";
import { isoTime } from "../../../core/time.ts";
import { bindToken, boundTokenId, tokenOpensDomain } from "../../../core/tokens/bindings.ts";
import {
  deleteToken,
  generateToken,
  listTokens,
  resetToken,
  retrieveToken,
} from "../../../core/tokens/tokens.ts";
import { mmaduApi, ownApi } from "../../http/apis.ts";
import { methodNotAllowed } from "../../http/app.ts";
import { empty, json } from "../../http/replies.ts";
import { type Api, type Http, route } from "../../http/route.ts";

/** Hono serves HEAD with the GET handler, which here would make a token that nobody sees. */
function refuseHead(http: Http): void {
  if (http.req.method === "HEAD") {
    throw methodNotAllowed(http);
  }
}

const generate = route(
  { method: "GET", path: "/token/generate", summary: "Create a token", access: "superAdmin" },
  async ({ context, http }) => {
    refuseHead(http);
    return json(await generateToken(context));
  },
);

const retrieve = route(
  {
    method: "GET",
    path: "/token/retrieve/:tokenId",
    summary: "Read a token",
    access: "superAdmin",
  },
  async ({ context, input }) => json(await retrieveToken(context, input.param("tokenId"))),
);

const reset = route(
  {
    method: "GET",
    path: "/token/reset/:tokenId",
    summary: "Give a token a new value",
    access: "superAdmin",
  },
  async ({ context, input, http }) => {
    refuseHead(http);
    return json(await resetToken(context, input.param("tokenId")));
  },
);

const bind = route(
  {
    method: "POST",
    path: "/token/setDomainAuthToken",
    summary: "Bind a token to a domain",
    access: "superAdmin",
    body: z.object({ tokenId: z.string(), domainId: z.string() }),
  },
  async ({ context, input }) => {
    const { tokenId, domainId } = input.body();
    await bindToken(context, tokenId, domainId);
    return empty(204);
  },
);

const readBinding = route(
  {
    method: "GET",
    path: "/token/domainAuth/:domainId",
    summary: "Find a domain's token",
    access: "superAdmin",
  },
  async ({ context, input }) => {
    const domainId = input.param("domainId");
    return json({ tokenId: await boundTokenId(context, domainId), domainId });
  },
);

const check = route(
  {
    method: "POST",
    path: "/token/checkDomainToken",
    summary: "Ask whether a token's value opens a domain",
    access: "anyone",
    body: z.object({ token: z.string(), domainId: z.string() }),
  },
  async ({ context, input }) => {
    const { token, domainId } = input.body();
    return json({ matches: await tokenOpensDomain(context, token, domainId) });
  },
);

const list = route(
  { method: "GET", path: "/token", summary: "List token ids", access: "superAdmin" },
  async ({ context }) => {
    const tokens = await listTokens(context);
    return json({
      tokens: tokens.map(({ id, createdAt }) => ({ id, createdAt: isoTime(createdAt) })),
    });
  },
);

const remove = route(
  { method: "DELETE", path: "/token/:tokenId", summary: "Delete a token", access: "superAdmin" },
  async ({ context, input }) => {
    await deleteToken(context, input.param("tokenId"));
    return empty(204);
  },
);

export const tokenApis: Api[] = [
  mmaduApi([generate, retrieve, reset, bind, readBinding, check]),
  ownApi([list, remove]),
];
