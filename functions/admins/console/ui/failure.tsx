import type { RollcallError } from "../../../../core/errors.ts";
import { errorPage } from "../../../http/pages/api.ts";
import { LinkButton } from "../../../http/pages/components.tsx";
import { page } from "../../../http/pages/page.tsx";
import { statusOfKind } from "../../../http/problem.ts";
import type { Http } from "../../../http/route.ts";
import { consolePath } from "../browser.ts";
import { sentence } from "./text.ts";

export function failurePage(error: RollcallError, http: Http): Promise<Response> {
  if (error.kind !== "notFound" && error.code !== "forbidden") {
    return errorPage(error);
  }
  const words =
    error.kind === "notFound"
      ? { title: sentence(error.message), lead: "It may have been deleted, or the link is wrong." }
      : { title: "You do not have access", lead: "A super-admin can grant you more domains." };
  return page(
    { ...words, status: statusOfKind[error.kind] },
    <LinkButton href={consolePath(http)}>Back to the console</LinkButton>,
  );
}
