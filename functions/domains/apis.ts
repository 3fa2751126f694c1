import type { Api } from "../http/route.ts";
import { domainApis } from "./domains/routes.ts";
import { statusApi } from "./status/routes.ts";

export const apis: Api[] = [...domainApis, statusApi];
