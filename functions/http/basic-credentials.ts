import { isUtf8 } from "node:buffer";
import type { Http } from "./route.ts";

/** RFC 7617. The name ends at the first colon; the password may hold more. */
export function basicCredentials(http: Http): { name: string; password: string } | undefined {
  const encoded = /^Basic +([\w+/=-]+)$/i.exec(http.req.header("authorization") ?? "")?.[1];
  const bytes = Buffer.from(encoded ?? "", "base64");
  // A browser's `btoa` and Python's requests send Latin-1.
  const text = bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
  const colon = text.indexOf(":");
  return colon === -1 ? undefined : { name: text.slice(0, colon), password: text.slice(colon + 1) };
}
