import { ownApi } from "../../http/apis.ts";
import type { Api } from "../../http/route.ts";
import { exportRoute, importRoute } from "./routes.ts";

export const transferApis: Api[] = [ownApi([importRoute, exportRoute])];
