import type { OpenApiDocument } from "../../functions/http/openapi.ts";
import { accounts } from "./apis/accounts.ts";
import { administrators, audit } from "./apis/administrators.ts";
import { directory } from "./apis/directory.ts";
import { domains, status } from "./apis/domains.ts";
import { forms } from "./apis/forms.ts";
import { keysAndClients, openId } from "./apis/openid.ts";
import { emailRegistration, invitations } from "./apis/registration.ts";
import { tokens } from "./apis/tokens.ts";
import { transfer } from "./apis/transfer.ts";
import { users } from "./apis/users.ts";
import type { Section } from "./description.ts";

export const sections: Section[] = [
  tokens,
  domains,
  users,
  transfer,
  accounts,
  directory,
  forms,
  emailRegistration,
  invitations,
  keysAndClients,
  openId,
  administrators,
  audit,
  status,
];

export const securitySchemes: OpenApiDocument["components"]["securitySchemes"] = {
  bearer: {
    type: "http",
    scheme: "bearer",
    description: "The admin token, a domain's token, an administrator's token or a user's JWT",
  },
  domainAuthToken: { type: "apiKey", in: "header", name: "domain-auth-token" },
  apiKey: { type: "apiKey", in: "header", name: "X-API-KEY" },
  basic: { type: "http", scheme: "basic" },
};
