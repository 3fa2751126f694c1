import { mmaduApi, ownApi } from "../http/apis.ts";
import type { Api } from "../http/route.ts";
import { directoryApis } from "./directory/apis.ts";
import { readJob } from "./jobs/routes.ts";
import { rpcApis } from "./rpc/apis.ts";
import { transferApis } from "./transfer/apis.ts";
import { changeAccount, readAccount } from "./users/account-routes.ts";
import { authenticate } from "./users/authenticate-route.ts";
import { bulkUpdate, list, search } from "./users/collection-routes.ts";
import { create, load, patch, read, remove, replace } from "./users/user-routes.ts";

export const apis: Api[] = [
  // `load` and `search` come before `read`, whose id would match them.
  mmaduApi([authenticate, create, list, bulkUpdate, load, search, read, replace, remove]),
  ownApi([patch, readAccount, changeAccount, readJob]),
  ...transferApis,
  ...rpcApis,
  ...directoryApis,
];
