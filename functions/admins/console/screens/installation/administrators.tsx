import type { JSX } from "hono/jsx/jsx-runtime";
import { listAdministrators } from "../../../../../core/admins/administrator.ts";
import { signUpSchema } from "../../../../../core/admins/input.ts";
import { createAdministrator, grantedDomainIds } from "../../../../../core/admins/manage.ts";
import { validate } from "../../../../../core/validation.ts";
import { LinkButton } from "../../../../http/pages/components.tsx";
import type { Screen } from "../../screen.ts";
import { Badges, Empty, Named, Pager, Panel, Table, Time } from "../../ui/blocks.tsx";
import { ActionForm, Input, PasswordInput, Submit, TextArea } from "../../ui/forms.tsx";
import { pageOf } from "../../ui/paging.ts";

export const PASSWORD_RULES =
  "At least 10 characters, with a lower-case letter, a capital, a digit and one of !_@#$&*";

export function GrantsField({ ids }: { ids: string[] }): JSX.Element {
  return (
    <TextArea
      name="domains"
      label="Domains"
      value={ids.join("\n")}
      rows={3}
      hint="The ids of the domains that they manage, one on each line."
    />
  );
}

export const administratorList: Screen = {
  async view(visit) {
    const { shown, paging } = pageOf(visit, await listAdministrators(visit.context));
    const grants = await Promise.all(shown.map((each) => grantedDomainIds(visit.context, each)));
    return {
      title: "Administrators",
      lead: "Operators with accounts of their own, who manage the domains that you grant them.",
      tools: <LinkButton href={visit.link("administrators", "new")}>New administrator</LinkButton>,
      content: (
        <Panel flush>
          {shown.length === 0 ? (
            <Empty
              icon="shield"
              title="No administrators yet"
              next="Give each operator an account, so that nobody shares the admin token and the audit trail shows names."
            />
          ) : (
            <Table
              label="Administrators"
              columns={["Administrator", "Domains", "Created"]}
              rows={shown.map(({ id, email, username, createdAt }, index) => [
                <Named name={email} detail={username} href={visit.link("administrators", id)} />,
                <Badges names={grants[index] ?? []} />,
                <Time at={createdAt} />,
              ])}
            />
          )}
          <Pager {...paging} />
        </Panel>
      ),
    };
  },
};

export const administratorCreation: Screen = {
  view: async (visit) => ({
    title: "New administrator",
    parent: { label: "Administrators", href: visit.link("administrators") },
    content: (
      <Panel narrow>
        <ActionForm intent="create">
          <div class="columns">
            <Input name="email" label="Email" required />
            <Input name="username" label="Name" />
          </div>
          <PasswordInput name="password" label="Password" required hint={PASSWORD_RULES} />
          <GrantsField ids={[]} />
          <Submit>Create administrator</Submit>
        </ActionForm>
      </Panel>
    ),
  }),
  actions: {
    create: {
      async run({ context, form, link }) {
        const input = validate(signUpSchema, {
          email: form.text("email"),
          username: form.text("username"),
          password: form.exact("password"),
          domains: form.lines("domains"),
        });
        const { id, email } = await createAdministrator(context, input);
        return { notice: `${email} can now sign in.`, to: link("administrators", id) };
      },
    },
  },
};
