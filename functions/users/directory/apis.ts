import type { Api } from "../../http/route.ts";

export const directoryApis: Api[] = [];
