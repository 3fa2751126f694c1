import type { Api } from "../http/route.ts";
import { tokenApis } from "./tokens/routes.ts";

export const apis: Api[] = [...tokenApis];
