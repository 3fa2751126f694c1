import { STATUS_CODES } from "node:http";
import type { RollcallError } from "../../core/errors.ts";
import { isoTime } from "../../core/time.ts";
import { domainAuthCredentials } from "./credentials.ts";
import { problemResponse, statusOfKind } from "./problem.ts";
import { json } from "./replies.ts";
import type { Api, Http, Route } from "./route.ts";

/** Routes of our own. */
export function ownApi(routes: Route[]): Api {
  return { routes, credentials: domainAuthCredentials, errorResponse: problemResponse };
}

/** Routes that Mmadu's clients know. Four functions serve a part each. */
export function mmaduApi(routes: Route[]): Api {
  return { routes, credentials: domainAuthCredentials, errorResponse: mmaduErrorResponse };
}

const mmaduCodes: Record<string, { status: number; code: string }> = {
  domain_not_found: { status: 404, code: "200" },
  user_not_found: { status: 404, code: "210" },
  user_exists: { status: 400, code: "220" },
  method_not_allowed: { status: 400, code: "240" },
  malformed_json: { status: 400, code: "245" },
  unknown_operation: { status: 400, code: "245" },
  token_not_found: { status: 404, code: "250" },
};

function mmaduErrorResponse(error: RollcallError, http: Http): Response {
  if (error.kind === "unauthenticated" || error.kind === "forbidden") {
    return springErrorResponse(403, error, http);
  }
  const fallback = statusOfKind[error.kind];
  const { status, code } = mmaduCodes[error.code] ?? {
    status: fallback,
    code: fallback >= 500 ? "300" : "215",
  };
  return json({ ...error.details, code, message: error.message }, status);
}

/** The default error body of Spring, which more than one of the original services is built on. */
export function springErrorResponse(status: number, error: RollcallError, http: Http): Response {
  const timestamp = isoTime(http.var.services.clock.now());
  const path = http.env.event.rawPath;
  return json(
    { timestamp, status, error: STATUS_CODES[status], message: error.message, path },
    status,
  );
}
