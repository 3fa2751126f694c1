import { clientMetadataSchema } from "../../../core/oauth/client-metadata.ts";
import {
  changeClient,
  createClient,
  deleteClient,
  describeClient,
  listClients,
  requireClient,
  resetClientSecret,
} from "../../../core/oauth/clients.ts";
import { issuerOf } from "../../../core/sessions/issuer.ts";
import { jsonObject } from "../../../core/validation.ts";
import { ownApi } from "../../http/apis.ts";
import { empty, json } from "../../http/replies.ts";
import { type Api, domainRoute } from "../../http/route.ts";

const CLIENTS = "/domains/:domainId/clients";
const ONE_CLIENT = `${CLIENTS}/:clientId`;
const access = "manageDomain";

const create = domainRoute(
  {
    method: "POST",
    path: CLIENTS,
    summary: "Register an OpenID Connect client; its secret is shown only now",
    access,
    body: clientMetadataSchema,
  },
  async ({ context, input }) => {
    const saved = await createClient(context, input.body());
    const location = `${issuerOf(context)}/clients/${saved.client.id}`;
    return json(describeClient(saved), 201, { location });
  },
);

const list = domainRoute(
  { method: "GET", path: CLIENTS, summary: "List clients", access },
  async ({ context }) => {
    const clients = await listClients(context);
    return json({ clients: clients.map((client) => describeClient({ client })) });
  },
);

const read = domainRoute(
  { method: "GET", path: ONE_CLIENT, summary: "Read a client", access },
  async ({ context, input }) =>
    json(describeClient({ client: await requireClient(context, input.param("clientId")) })),
);

const change = domainRoute(
  {
    method: "PATCH",
    path: ONE_CLIENT,
    summary: "Change a client with a JSON merge patch",
    access,
    body: jsonObject,
  },
  async ({ context, input }) =>
    json(describeClient(await changeClient(context, input.param("clientId"), input.body()))),
);

const resetSecret = domainRoute(
  { method: "POST", path: `${ONE_CLIENT}/secret`, summary: "Replace a client's secret", access },
  async ({ context, input }) =>
    json(describeClient(await resetClientSecret(context, input.param("clientId")))),
);

const remove = domainRoute(
  { method: "DELETE", path: ONE_CLIENT, summary: "Delete a client and end its tokens", access },
  async ({ context, input }) => {
    await deleteClient(context, input.param("clientId"));
    return empty(204);
  },
);

export const clientsApi: Api = ownApi([create, list, read, change, resetSecret, remove]);
