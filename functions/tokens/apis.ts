import type { Api } from "../http/route.ts";
import { clientsApi } from "./clients/routes.ts";
import { keysApi } from "./keys/routes.ts";
import { oauthApi } from "./oauth/routes.ts";
import { hostedPagesApi } from "./pages/apis.ts";
import { tokenApis } from "./tokens/routes.ts";

export const apis: Api[] = [...tokenApis, keysApi, clientsApi, oauthApi, hostedPagesApi];
