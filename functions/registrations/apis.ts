import { mmaduApi, ownApi } from "../http/apis.ts";
import { pagesApi } from "../http/pages/api.ts";
import { type Api, inEveryDomain } from "../http/route.ts";
import { askRoutes } from "./email/ask-routes.tsx";
import { linkRoutes } from "./email/link-routes.tsx";
import { dspaceApi } from "./eperson/api.ts";
import { authnRoutes } from "./eperson/authn-routes.ts";
import { ePersonRoutes } from "./eperson/eperson-routes.ts";
import { invitationRoutes } from "./eperson/invitation-routes.ts";
import { registrationRoutes } from "./eperson/registration-routes.ts";
import { confirmationRoutes } from "./forms/confirmation-routes.tsx";
import { formRoutes } from "./forms/form-routes.tsx";
import { newcomerRoutes } from "./outside/newcomer-routes.tsx";
import { providerRoutes } from "./outside/provider-routes.ts";
import { reviewRoutes } from "./outside/review-routes.tsx";
import { tripRoutes } from "./outside/trip-routes.tsx";
import { fieldTypeRoutes } from "./repo/field-type-routes.ts";
import { profileAndFieldRoutes } from "./repo/record-routes.ts";

export const apis: Api[] = [
  mmaduApi([...fieldTypeRoutes, ...profileAndFieldRoutes]),
  dspaceApi([...registrationRoutes, ...ePersonRoutes, ...authnRoutes]),
  ownApi(inEveryDomain([...invitationRoutes, ...providerRoutes])),
  pagesApi([
    ...formRoutes,
    ...confirmationRoutes,
    ...askRoutes,
    ...linkRoutes,
    ...tripRoutes,
    ...newcomerRoutes,
    ...reviewRoutes,
  ]),
];
