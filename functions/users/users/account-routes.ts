import { accountPatchSchema, describeAccount, patchAccount } from "../../../core/users/account.ts";
import { findUserById, found } from "../../../core/users/find.ts";
import { json } from "../../http/replies.ts";
import { domainRoute } from "../../http/route.ts";
import { etagOf, ONE_USER, targetOf, userIdClaim } from "./target.ts";

const ACCOUNT = `${ONE_USER}/account`;

export const readAccount = domainRoute(
  {
    method: "GET",
    path: ACCOUNT,
    summary: "Read a user's account state",
    access: "manageUsers",
    readAhead: userIdClaim,
  },
  async ({ context, input }) => {
    const user = found(await findUserById(context, input.param("userId")));
    return json(await describeAccount(context, user), 200, etagOf(user));
  },
);

export const changeAccount = domainRoute(
  {
    method: "PATCH",
    path: ACCOUNT,
    summary: "Change a user's account state",
    access: "manageUsers",
    body: accountPatchSchema,
    readAhead: userIdClaim,
  },
  async ({ context, input, http }) => {
    const user = await patchAccount(context, targetOf(http), input.body());
    return json(await describeAccount(context, user), 200, etagOf(user));
  },
);
