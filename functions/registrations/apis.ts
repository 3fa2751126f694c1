import { mmaduApi } from "../http/apis.ts";
import { pagesApi } from "../http/pages/api.ts";
import type { Api } from "../http/route.ts";
import { confirmationRoutes } from "./forms/confirmation-routes.tsx";
import { formRoutes } from "./forms/form-routes.tsx";
import { fieldTypeRoutes } from "./repo/field-type-routes.ts";
import { profileAndFieldRoutes } from "./repo/record-routes.ts";

export const apis: Api[] = [
  mmaduApi([...fieldTypeRoutes, ...profileAndFieldRoutes]),
  pagesApi([...formRoutes, ...confirmationRoutes]),
];
