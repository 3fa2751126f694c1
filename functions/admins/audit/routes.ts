import * as z from "zod/mini";
import {
  readTrail,
  readUserHistory,
  type TrailPage,
  trailCursorSchema,
} from "../../../core/audit/trail.ts";
import { limits } from "../../../core/limits.ts";
import { isoTime } from "../../../core/time.ts";
import { wholeNumberText } from "../../../core/validation.ts";
import { ownApi } from "../../http/apis.ts";
import { json } from "../../http/replies.ts";
import { type Api, domainRoute, route } from "../../http/route.ts";

const paging = {
  size: z._default(wholeNumberText(1, limits.pageSize), 50),
  cursor: z.optional(trailCursorSchema),
};

function pageResponse({ entries, nextCursor }: TrailPage): Response {
  return json({
    content: entries.map(({ id, at, actor, action, subject, fields }) => ({
      id,
      at: isoTime(at),
      actor,
      action,
      subject,
      fields,
    })),
    nextCursor: nextCursor ?? null,
  });
}

const installationTrail = route(
  {
    method: "GET",
    path: "/audit",
    summary: "Read the changes to tokens and administrators, and domain deletions, newest first",
    access: "superAdmin",
    query: z.object(paging),
  },
  async ({ context, input }) => pageResponse(await readTrail(context, undefined, input.query())),
);

const domainTrail = domainRoute(
  {
    method: "GET",
    path: "/domains/:domainId/audit",
    summary: "Read the changes in a domain, or to one of its users, newest first",
    access: "manageUsers",
    query: z.object({ ...paging, user: z.optional(z.string()) }),
  },
  async ({ context, input }) => {
    const { user, ...page } = input.query();
    return pageResponse(
      user === undefined
        ? await readTrail(context, context.domain, page)
        : await readUserHistory(context, user, page),
    );
  },
);

const userHistory = domainRoute(
  {
    method: "GET",
    path: "/domains/:domainId/users/:id/audit",
    summary: "Read the changes to a user, by id or UUID, newest first",
    access: "manageUsers",
    query: z.object(paging),
  },
  async ({ context, input }) =>
    pageResponse(await readUserHistory(context, input.param("id"), input.query())),
);

export const auditApi: Api = ownApi([installationTrail, domainTrail, userHistory]);
