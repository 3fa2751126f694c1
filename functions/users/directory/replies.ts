import type { Attributes, Entry } from "../../../core/directory/entry-reader.ts";
import type { EntryPage } from "../../../core/directory/paging.ts";
import type { DomainContext } from "../../../core/services.ts";
import { type HeaderValues, json } from "../../http/replies.ts";
import type { Call, Http } from "../../http/route.ts";
import { LDAP } from "./directory-route.ts";

type Request = Pick<Call<DomainContext>, "context" | "http">;

export function succeeded(extra: Record<string, string> = {}): Response {
  return json({ success: true, ...extra });
}

export function created(dn: string): Response {
  return json({ success: true, dn }, 201);
}

/** What stands before `/api/v1` in this request's path. */
export function domainPrefix(http: Http): string {
  const domainId = http.req.param("domainId");
  return domainId === undefined ? "" : `/domains/${encodeURIComponent(domainId)}`;
}

/** The same request, for the page that follows. */
export function nextLink({ context, http }: Request, next: string | undefined): HeaderValues {
  if (next === undefined) {
    return {};
  }
  const { pathname, searchParams } = new URL(http.req.url);
  searchParams.set("after", next);
  return { link: `<${context.config.publicUrl}${pathname}?${searchParams}>; rel="next"` };
}

/** An object keyed by each entry's identifier. */
export function keyedPage(request: Request, { entries, next }: EntryPage): Response {
  const pairs = entries.map((entry) => [entry.name, listed(request, entry)]);
  return json(Object.fromEntries(pairs), 200, nextLink(request, next));
}

export function arrayPage(request: Request, { entries, next }: EntryPage): Response {
  const body = entries.map((entry) => listed(request, entry));
  return json(body, 200, nextLink(request, next));
}

/** A list's own `Link` is taken, so a group with more members says where they are in its entry. */
function listed({ context, http }: Request, { attributes, moreMembers }: Entry): Attributes {
  if (moreMembers === undefined) {
    return attributes;
  }
  const dn = encodeURIComponent(attributes.dn);
  const url = `${context.config.publicUrl}${domainPrefix(http)}${LDAP}/groups/${dn}`;
  return { ...attributes, _moreMembers: `${url}?after=${encodeURIComponent(moreMembers)}` };
}
