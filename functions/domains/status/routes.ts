import { unavailable } from "../../../core/errors.ts";
import { readInstallation } from "../../../core/installation/state.ts";
import { ownApi } from "../../http/apis.ts";
import { loadOpenApi } from "../../http/openapi.ts";
import { json } from "../../http/replies.ts";
import { type Api, route } from "../../http/route.ts";

const health = route(
  { method: "GET", path: "/health", summary: "Check that the table answers", access: "anyone" },
  async ({ context }) => {
    await readInstallation(context).catch((error) => {
      throw unavailable(error);
    });
    return json({ status: "ok" });
  },
);

const openApi = route(
  { method: "GET", path: "/openapi.json", summary: "Describe every JSON route", access: "anyone" },
  async ({ context }) =>
    json({ ...(await loadOpenApi()), servers: [{ url: context.config.publicUrl }] }),
);

export const statusApi: Api = ownApi([health, openApi]);
