import type { Services } from "../../core/services.ts";
import { apis as admins } from "../../functions/admins/apis.ts";
import { apis as domains } from "../../functions/domains/apis.ts";
import { createApp } from "../../functions/http/app.ts";
import type { GatewayHandler } from "../../functions/http/gateway-event.ts";
import { lambdaHandler } from "../../functions/http/lambda.ts";
import type { Api } from "../../functions/http/route.ts";
import { apis as registrations } from "../../functions/registrations/apis.ts";
import { apis as tokens } from "../../functions/tokens/apis.ts";
import { apis as users } from "../../functions/users/apis.ts";
import type { FunctionName } from "../routes.ts";
import type { Handlers } from "./gateway.ts";

export const apisByFunction: Record<FunctionName, Api[]> = {
  tokens,
  domains,
  users,
  admins,
  registrations,
};

/** The handlers that AWS runs, each with services of its own. */
export function createHandlers(servicesFor: (name: FunctionName) => Services): Handlers {
  const handlerOf = (name: FunctionName): GatewayHandler =>
    lambdaHandler(createApp(servicesFor(name), apisByFunction[name]));
  return {
    tokens: handlerOf("tokens"),
    domains: handlerOf("domains"),
    users: handlerOf("users"),
    admins: handlerOf("admins"),
    registrations: handlerOf("registrations"),
  };
}
