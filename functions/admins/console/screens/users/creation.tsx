import { invalid } from "../../../../../core/errors.ts";
import { createUser } from "../../../../../core/users/manage.ts";
import { isAddress } from "../../../../../core/users/names.ts";
import type { DomainScreen } from "../../screen.ts";
import { Panel } from "../../ui/blocks.tsx";
import { ActionForm, Input, PasswordInput, Submit, TextArea } from "../../ui/forms.tsx";
import { displayName } from "./person.tsx";

export const userCreation: DomainScreen = {
  view: async ({ link }) => ({
    title: "New user",
    parent: { label: "Users", href: link("users") },
    content: (
      <Panel narrow>
        <ActionForm intent="create">
          <div class="columns">
            <Input name="email" label="Email" hint="Counts as verified. No mail is sent." />
            <Input name="username" label="Username" hint="The address, if you leave it empty." />
          </div>
          <Input name="name" label="Name" />
          <PasswordInput
            name="password"
            label="Password"
            hint="Or leave it empty, and send them a reset link afterwards."
          />
          <TextArea name="roles" label="Roles" hint="One on each line." />
          <Submit>Create user</Submit>
        </ActionForm>
      </Panel>
    ),
  }),
  actions: {
    create: {
      async run({ context, form, link }) {
        const [email, name] = [form.text("email"), form.text("name")];
        if (email && !isAddress(email)) {
          throw invalid("email must be an address such as name@example.com", { field: "email" });
        }
        const user = await createUser(context, {
          username: form.optional("username") ?? email,
          password: form.exact("password"),
          roles: form.lines("roles"),
          ...(email && { email }),
          ...(name && { name }),
        });
        return { notice: `${displayName(user)} is created.`, to: link("users", user.uuid) };
      },
    },
  },
};
