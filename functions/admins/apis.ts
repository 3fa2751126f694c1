import type { Api } from "../http/route.ts";
import { administratorApi } from "./administrators/api.ts";
import { auditApi } from "./audit/routes.ts";
import { consoleApi } from "./console/api.ts";

export const apis: Api[] = [administratorApi, auditApi, consoleApi];
