import { ownApi } from "../../http/apis.ts";
import { credentialsOf } from "../../http/credentials.ts";
import { keySetRoute } from "../../http/key-set-route.ts";
import { pagesApi } from "../../http/pages/api.ts";
import { type Api, inEveryDomain } from "../../http/route.ts";
import { openLink, pressButton } from "./confirmation-routes.ts";
import { endpoint, rpcErrorResponse } from "./endpoint.ts";

export const rpcApis: Api[] = [
  {
    routes: inEveryDomain([endpoint]),
    credentials: credentialsOf,
    errorResponse: rpcErrorResponse,
  },
  ownApi(inEveryDomain([openLink, keySetRoute("/auth/.well-known/jwks.json")])),
  pagesApi(inEveryDomain([pressButton])),
];
