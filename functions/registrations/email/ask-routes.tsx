import { requestLink } from "../../../core/registration/by-email.ts";
import { isOpenTo } from "../../../core/registration/policy.ts";
import { emailWording } from "../../../core/wording/email-pages.ts";
import { fieldErrorsOf } from "../../http/pages/api.ts";
import { Button, Form, Notice } from "../../http/pages/components.tsx";
import { page } from "../../http/pages/page.tsx";
import type { Route } from "../../http/route.ts";
import {
  closedPage,
  hostedPage,
  providerButtons,
  type Submission,
  signInPrompt,
  signInUrl,
  type Visit,
} from "../hosted.tsx";
import { AddressField } from "./fields.tsx";

type Wish = "register" | "forgot";

function isClosed({ context }: Visit, wish: Wish): boolean {
  return wish === "register" && !isOpenTo(context.domain, "email");
}

async function askPage(
  visit: Visit,
  wish: Wish,
  value?: string,
  error?: string,
): Promise<Response> {
  const { context, returnTo } = visit;
  const { title, lead, button } = emailWording.ask[wish];
  const back = <a href={signInUrl(context, returnTo)}>{emailWording.backToSignIn}</a>;
  const footer = wish === "register" ? signInPrompt(visit) : back;
  return page(
    { domain: context.domain, title, lead, footer, hasErrors: error !== undefined },
    <>
      {wish === "register" && (await providerButtons(visit))}
      <Form>
        <AddressField value={value} error={error} />
        <Button>{button}</Button>
      </Form>
    </>,
  );
}

async function submit(submission: Submission, wish: Wish): Promise<Response> {
  const { context, posted, returnTo } = submission;
  const address = posted.get("email")?.trim() ?? "";
  try {
    await requestLink(context, wish, address, returnTo);
  } catch (error) {
    return askPage(submission, wish, address, fieldErrorsOf(error).email);
  }
  const { title, help, resend } = emailWording.sent;
  return page(
    { domain: context.domain, title },
    <Form hidden={{ email: address }}>
      <Notice>
        {emailWording.ask[wish].sent} <strong>{address}</strong>
      </Notice>
      <p class="muted centered">{help}</p>
      <Button tone="secondary">{resend}</Button>
    </Form>,
  );
}

function askRoutesFor(wish: Wish, path: string, subject: string): Route[] {
  return hostedPage({
    path,
    subject,
    show: (visit) => (isClosed(visit, wish) ? closedPage(visit.context) : askPage(visit, wish)),
    submit: (visit) => (isClosed(visit, wish) ? closedPage(visit.context) : submit(visit, wish)),
  });
}

export const askRoutes: Route[] = [
  ...askRoutesFor("register", "/email", "the request for a registration link"),
  ...askRoutesFor("forgot", "/forgot", "the request for a password reset"),
];
