import type { OpenApiDocument } from "../../functions/http/openapi.ts";
import { domains, status } from "./apis/domains.ts";
import { tokens } from "./apis/tokens.ts";
import { users } from "./apis/users.ts";
import type { Section } from "./description.ts";

export const sections: Section[] = [tokens, domains, users, status];

export const securitySchemes: OpenApiDocument["components"]["securitySchemes"] = {
  bearer: {
    type: "http",
    scheme: "bearer",
    description: "The admin token, a domain's token, an administrator's token or a user's JWT",
  },
  domainAuthToken: { type: "apiKey", in: "header", name: "domain-auth-token" },
};
