import { ownApi } from "../../http/apis.ts";
import { keySetRoute } from "../../http/key-set-route.ts";
import { pagesApi } from "../../http/pages/api.ts";
import { type Api, inEveryDomain } from "../../http/route.ts";
import { openLink, pressButton } from "./confirmation-routes.ts";
import { endpoint, rpcCredentials, rpcErrorResponse } from "./endpoint.ts";

export const rpcApis: Api[] = [
  {
    routes: inEveryDomain([endpoint]),
    credentials: rpcCredentials,
    errorResponse: rpcErrorResponse,
  },
  ownApi(inEveryDomain([openLink, keySetRoute("/auth/.well-known/jwks.json")])),
  pagesApi(inEveryDomain([pressButton])),
];
