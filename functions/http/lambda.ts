import { invalid } from "../../core/errors.ts";
import type { App } from "./app.ts";
import type { GatewayEvent, GatewayHandler, GatewayResult } from "./gateway-event.ts";
import { problemResponse } from "./problem.ts";

/** Escaping could push a larger text past Lambda's 6 MB; base64 adds a known third. */
const LARGEST_TEXT_REPLY = 1024 * 1024;

/**
 * Feeds gateway events to an app. Hono's own adapter parses the decoded path a second time, which
 * turns `/users/a#b` into user `a` and lets `..` climb into another route.
 */
export function lambdaHandler(app: App): GatewayHandler {
  return async (event) => {
    const segments = event.rawPath.split("/");
    if (segments.includes("..") || segments.includes(".")) {
      return toResult(problemResponse(invalid('a path must not hold "." or ".." segments')));
    }
    return toResult(await app.fetch(toRequest(event, segments), { event }));
  };
}

/** The body stays in the event, where `readBytes` takes it from with no stream in between. */
function toRequest(event: GatewayEvent, segments: string[]): Request {
  const headers = new Headers();
  for (const [name, value = ""] of Object.entries({
    ...event.headers,
    cookie: event.cookies?.join("; "),
  })) {
    // Headers holds bytes, and throws on a character that is not one.
    headers.set(name, /[^\t -\xff]/.test(value) ? Buffer.from(value).toString("latin1") : value);
  }
  const path = segments.map((segment) => encodeURIComponent(segment)).join("/");
  const query = event.rawQueryString ? `?${event.rawQueryString.replaceAll("#", "%23")}` : "";
  // Links come from PUBLIC_URL, so the host here is one that no route could mistake for it.
  const url = `https://rollcall.invalid${path}${query}`;
  return new Request(url, { method: event.requestContext.http.method, headers });
}

async function toResult(response: Response): Promise<GatewayResult> {
  const bytes = Buffer.from(await response.arrayBuffer());
  const isText = /json|text\/|xml/.test(response.headers.get("content-type") ?? "");
  const isBase64Encoded = bytes.length > (isText ? LARGEST_TEXT_REPLY : 0);
  const headers = [...response.headers].filter(([name]) => name !== "set-cookie");
  return {
    statusCode: response.status,
    headers: Object.fromEntries(headers),
    cookies: response.headers.getSetCookie(),
    body: bytes.toString(isBase64Encoded ? "base64" : "utf8"),
    isBase64Encoded,
  };
}
