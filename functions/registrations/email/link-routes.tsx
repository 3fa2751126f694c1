import { findGroups } from "../../../core/groups/find.ts";
import { createAccount } from "../../../core/registration/by-email.ts";
import { findUserByAddress } from "../../../core/registration/confirmation.ts";
import { confirmAddressChange, resetPassword } from "../../../core/registration/credentials.ts";
import { acceptInvitation } from "../../../core/registration/invitations.ts";
import { forgotUrl, hostedUrl } from "../../../core/registration/urls.ts";
import type { User } from "../../../core/users/user.ts";
import { emailWording } from "../../../core/wording/email-pages.ts";
import { formWording } from "../../../core/wording/form-pages.ts";
import { Button, Form, Notice } from "../../http/pages/components.tsx";
import { page } from "../../http/pages/page.tsx";
import type { Route } from "../../http/route.ts";
import { expiredPage, signInPrompt, signInUrl } from "../hosted.tsx";
import { finished, framing, type LinkVisit, linkPage, signedIn } from "../link-page.tsx";
import { NameFields, NewPassword, ProvedAddress, postedPerson } from "./fields.tsx";

function postedPassword({ posted }: LinkVisit): string {
  return posted.get("password") ?? "";
}

function accountPage(
  visit: LinkVisit,
  words: { title: string; lead?: string; button: string },
): Promise<Response> {
  return page(
    { ...framing(visit), title: words.title, lead: words.lead, footer: signInPrompt(visit) },
    <Form>
      <ProvedAddress visit={visit} />
      <NameFields visit={visit} />
      <NewPassword visit={visit} label={emailWording.password} />
      <Button>{words.button}</Button>
    </Form>,
  );
}

async function submitAccount(visit: LinkVisit): Promise<Response> {
  const request = {
    token: visit.token,
    person: postedPerson(visit),
    password: postedPassword(visit),
  };
  const user = await createAccount(visit.context, request);
  return signedIn(visit, user, ["pwd"], () => finished(visit, emailWording.created));
}

const register = linkPage({
  path: "/email",
  subject: "the choice of a name and password",
  purposes: ["register"],
  show: (visit) => accountPage(visit, emailWording.create),
  submit: submitAccount,
  expired: ({ context }) => expiredPage(context, hostedUrl(context, ["email"])),
});

const reset = linkPage({
  path: "/forgot",
  subject: "the choice of a new password",
  purposes: ["forgot"],
  show: (visit) =>
    page(
      { ...framing(visit), title: emailWording.reset.title },
      <Form>
        <ProvedAddress visit={visit} />
        <NewPassword visit={visit} label={emailWording.newPassword} />
        <Button>{emailWording.reset.button}</Button>
      </Form>,
    ),
  async submit(visit) {
    const request = { token: visit.token, password: postedPassword(visit) };
    const user = await resetPassword(visit.context, request);
    return signedIn(visit, user, ["pwd"], () => finished(visit, emailWording.wasReset));
  },
  expired: ({ context }) => expiredPage(context, forgotUrl(context)),
});

function inviteeOf({ context, link }: LinkVisit): Promise<User | undefined> {
  return findUserByAddress(context, link.address ?? "");
}

async function showInvitation(visit: LinkVisit): Promise<Response> {
  const { context, link } = visit;
  const { title, button, takeOver } = emailWording.invitation;
  const groups = await findGroups(context, link.invitation?.groupIds ?? []);
  const lead = emailWording.invitation.lead(
    context.domain.name,
    groups.map(({ name }) => name),
  );
  const user = await inviteeOf(visit);
  if (!user) {
    return accountPage(visit, { title, lead, button });
  }
  return page(
    { ...framing(visit), title, lead },
    <Form>
      <ProvedAddress visit={visit} />
      {user.account.emailStatus !== "proved" && (
        <>
          <Notice>{takeOver}</Notice>
          <NewPassword visit={visit} label={emailWording.newPassword} />
        </>
      )}
      <Button>{button}</Button>
    </Form>,
  );
}

const invitation = linkPage({
  path: "/invitation",
  subject: "the acceptance of an invitation",
  purposes: ["invitation"],
  show: showInvitation,
  async submit(visit) {
    if (!(await inviteeOf(visit))) {
      return submitAccount(visit);
    }
    // No session starts here: a link that lasts a week must not open an account that exists.
    await acceptInvitation(visit.context, visit.token, { password: postedPassword(visit) });
    return finished(visit, emailWording.accepted);
  },
  expired: (visit) =>
    page({
      domain: visit.context.domain,
      title: formWording.expired.title,
      lead: emailWording.invitation.expired,
      footer: signInPrompt(visit),
      status: 410,
    }),
});

const newAddress = linkPage({
  path: "/address",
  subject: "the confirmation of a new address",
  purposes: ["newAddress"],
  show(visit) {
    const { title, lead, button, taken } = emailWording.address;
    return page(
      { ...framing(visit), title, lead: lead(visit.link.address ?? "") },
      <Form>
        {visit.errors.email && <Notice tone="error">{taken}</Notice>}
        <Button>{button}</Button>
      </Form>,
    );
  },
  async submit(visit) {
    await confirmAddressChange(visit.context, visit.token);
    return finished(visit, emailWording.moved);
  },
  expired: ({ context }) => expiredPage(context, signInUrl(context)),
});

export const linkRoutes: Route[] = [...register, ...reset, ...invitation, ...newAddress];
