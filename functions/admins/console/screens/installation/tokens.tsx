import type { Child } from "hono/jsx";
import { type Domain, listDomains } from "../../../../../core/domains/domain.ts";
import { bindToken } from "../../../../../core/tokens/bindings.ts";
import { ADMIN_TOKEN_ID } from "../../../../../core/tokens/token-items.ts";
import {
  deleteToken,
  generateToken,
  listTokens,
  refuseAdminToken,
  resetToken,
  retrieveToken,
  type Token,
} from "../../../../../core/tokens/tokens.ts";
import type { Outcome, Screen, Visit } from "../../screen.ts";
import { Badge, Pager, Panel, Table, Time } from "../../ui/blocks.tsx";
import { ActionButton, ActionForm, Input, Submit } from "../../ui/forms.tsx";
import { pageOf } from "../../ui/paging.ts";

const DOMAINS_NAMED = 3;

export function revealToken({ id, value }: Token): Outcome {
  const note =
    id === ADMIN_TOKEN_ID
      ? "Keep it safe, and sign in again with it. The earlier value no longer works."
      : "Your server sends it in the domain-auth-token header, or as a Bearer token.";
  return { secret: { title: `Value of token ${id}`, value, note } };
}

function describeReach(visit: Visit, id: string, domains: Domain[]): Child {
  const bound = domains.filter((domain) => domain.tokenId === id);
  if (bound.length === 0) {
    return id === ADMIN_TOKEN_ID ? <Badge tone="accent">Everything</Badge> : <Badge>Nothing</Badge>;
  }
  return (
    <div class="row">
      {bound.slice(0, DOMAINS_NAMED).map((domain) => (
        <a href={visit.link("domains", domain.id, "keys")}>{domain.name}</a>
      ))}
      {bound.length > DOMAINS_NAMED && <Badge>{bound.length - DOMAINS_NAMED} more</Badge>}
    </div>
  );
}

function tokenButtons(id: string): Child {
  const labels = id === ADMIN_TOKEN_ID ? ["Reset"] : ["Show", "Reset", "Delete"];
  return (
    <div class="row">
      {labels.map((label) => (
        <ActionButton
          intent={label.toLowerCase()}
          hidden={{ id }}
          tone="quiet"
          label={`${label} ${id}`}
        >
          {label}
        </ActionButton>
      ))}
    </div>
  );
}

export const tokenList: Screen = {
  async view(visit) {
    const [tokens, domains] = await Promise.all([
      listTokens(visit.context),
      listDomains(visit.context),
    ]);
    const { shown, paging } = pageOf(visit, tokens.reverse());
    return {
      title: "Tokens",
      lead: "A token lets an application's server manage the users of the domains bound to it.",
      tools: (
        <ActionButton intent="create" tone="primary">
          New token
        </ActionButton>
      ),
      content: (
        <>
          <Panel flush>
            <Table
              label="Tokens"
              columns={["Id", "Opens", "Created", "Actions"]}
              rows={shown.map(({ id, createdAt }) => [
                <code>{id}</code>,
                describeReach(visit, id, domains),
                <Time at={createdAt} />,
                tokenButtons(id),
              ])}
            />
            <Pager {...paging} />
          </Panel>
          <Panel
            title="Bind a token to a domain"
            lead="One token may serve several domains."
            narrow
          >
            <ActionForm intent="bind">
              <div class="columns">
                <Input name="tokenId" label="Token id" required />
                <Input name="domainId" label="Domain id" required />
              </div>
              <Submit secondary>Bind</Submit>
            </ActionForm>
          </Panel>
        </>
      ),
    };
  },
  actions: {
    create: { run: async ({ context }) => revealToken(await generateToken(context)) },
    show: {
      async run({ context, form }) {
        refuseAdminToken(form.text("id"), "shown");
        return revealToken(await retrieveToken(context, form.text("id")));
      },
    },
    reset: {
      ask: ({ form }) => ({
        title: `Reset token ${form.text("id")}?`,
        consequence: "Whatever uses its present value is refused until it has the new one.",
        button: "Reset token",
      }),
      run: async ({ context, form }) => revealToken(await resetToken(context, form.text("id"))),
    },
    delete: {
      ask: ({ form }) => ({
        title: `Delete token ${form.text("id")}?`,
        consequence: "Whatever uses it is refused from now on, and its domains are left with none.",
        button: "Delete token",
      }),
      async run({ context, form }) {
        await deleteToken(context, form.text("id"));
        return { notice: "The token is deleted." };
      },
    },
    bind: {
      ask: ({ form }) => ({
        title: `Bind this token to ${form.text("domainId")}?`,
        consequence: "A domain has one token, so the one that it has now loses its access.",
        button: "Bind token",
      }),
      async run({ context, form }) {
        await bindToken(context, form.text("tokenId"), form.text("domainId"));
        return { notice: "The token is bound." };
      },
    },
  },
};
