import { STATUS_CODES } from "node:http";
import type { RollcallError } from "../../../core/errors.ts";
import { domainAuthCredentials } from "../../http/credentials.ts";
import { statusOfKind } from "../../http/problem.ts";
import { json } from "../../http/replies.ts";
import type { Api } from "../../http/route.ts";
import { administratorRoutes } from "./administrator-routes.ts";
import { tokenRoutes } from "./token-routes.ts";

/** NotifyBC's error shape. A missing token and a token without the right look alike. */
function errorResponse(error: RollcallError): Response {
  const failedRule = error.code === "unauthenticated" || error.code === "forbidden";
  const statusCode = failedRule ? 403 : statusOfKind[error.kind];
  const message = failedRule ? "Forbidden resource" : error.message;
  return json({ message, error: STATUS_CODES[statusCode], statusCode }, statusCode);
}

export const administratorApi: Api = {
  routes: [...administratorRoutes, ...tokenRoutes],
  credentials: domainAuthCredentials,
  errorResponse,
};
