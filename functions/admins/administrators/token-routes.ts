import * as z from "zod/mini";
import {
  changeAccessTokens,
  createAccessToken,
  deleteAccessTokens,
  listAccessTokens,
  tokenInputSchema,
} from "../../../core/admins/access-tokens.ts";
import { requireAdministrator } from "../../../core/admins/administrator.ts";
import type { AccessToken } from "../../../core/admins/token-items.ts";
import { accessTokenCollection, accessTokenView } from "../../../core/admins/views.ts";
import { RollcallError } from "../../../core/errors.ts";
import { json } from "../../http/replies.ts";
import { type Http, type Route, route } from "../../http/route.ts";
import {
  filteredResponse,
  filterQuery,
  ONE_ADMINISTRATOR,
  reachedId,
  readWhere,
  whereQuery,
} from "./selection.ts";

const TOKENS = `${ONE_ADMINISTRATOR}/access-tokens`;

async function selectionOf(http: Http): Promise<(token: AccessToken) => boolean> {
  const matches = await readWhere(http, accessTokenCollection);
  return (token) => matches(accessTokenView(token));
}

const create = route(
  {
    method: "POST",
    path: TOKENS,
    summary: "Create an access token; its value is this reply's id, and is never shown again",
    access: "operator",
    body: tokenInputSchema,
  },
  async (call) => {
    const issued = await createAccessToken(call.context, reachedId(call), call.input.body());
    return json({ ...accessTokenView(issued.token), id: issued.value, listedId: issued.token.id });
  },
);

const list = route(
  {
    method: "GET",
    path: TOKENS,
    summary: "List the access tokens that match a filter",
    access: "operator",
    query: filterQuery,
  },
  async (call) => {
    const id = reachedId(call);
    const [tokens] = await Promise.all([
      listAccessTokens(call.context, id),
      requireAdministrator(call.context, id),
    ]);
    return filteredResponse(call.http, accessTokenCollection, tokens.map(accessTokenView));
  },
);

const patch = route(
  {
    method: "PATCH",
    path: TOKENS,
    summary: "Change the name or lifetime of the access tokens that match a condition",
    access: "operator",
    query: whereQuery,
    body: z.extend(tokenInputSchema, { userId: z.optional(z.unknown()) }),
  },
  async (call) => {
    const id = reachedId(call);
    const { userId, ...change } = call.input.body();
    if (userId !== undefined) {
      throw new RollcallError("forbidden", "fixed_field", "Updating userId is not allowed.");
    }
    const isSelected = await selectionOf(call.http);
    return json({ count: await changeAccessTokens(call.context, id, isSelected, change) });
  },
);

const remove = route(
  {
    method: "DELETE",
    path: TOKENS,
    summary: "Delete the access tokens that match a condition",
    access: "operator",
    query: whereQuery,
  },
  async (call) => {
    const id = reachedId(call);
    const isSelected = await selectionOf(call.http);
    return json({ count: await deleteAccessTokens(call.context, id, isSelected) });
  },
);

export const tokenRoutes: Route[] = [create, list, patch, remove];
