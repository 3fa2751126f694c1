import {
  deleteFieldType,
  findFieldType,
  listFieldTypes,
  patchFieldType,
  requireFieldType,
  saveFieldType,
} from "../../../core/registration/forms/field-types.ts";
import { jsonObject } from "../../../core/validation.ts";
import { hal, halWritten } from "../../http/hal.ts";
import { pagingSchema } from "../../http/paging.ts";
import { empty } from "../../http/replies.ts";
import { type Route, route } from "../../http/route.ts";
import { hrefIn, pageIn, refuseChange, resourceIn } from "./resources.ts";

const fieldTypes = { name: "fieldTypes", relation: "fieldType", sortable: ["id", "name", "type"] };
const ALL = "/repo/fieldTypes";
const ONE = `${ALL}/:id`;

/** Field types carry script and serve every domain. */
const writing = { access: "superAdmin", body: jsonObject } as const;

export const fieldTypeRoutes: Route[] = [
  route(
    { method: "POST", path: ALL, summary: "Create a field type", ...writing },
    async ({ context, input, http }) => {
      const type = await saveFieldType(context, input.body());
      const href = hrefIn(context, fieldTypes, type.id);
      return halWritten(http, resourceIn(context, fieldTypes, type), href);
    },
  ),
  route(
    {
      method: "GET",
      path: ALL,
      summary: "List field types",
      access: "operator",
      query: pagingSchema,
    },
    async ({ context, input }) =>
      pageIn(context, fieldTypes, await listFieldTypes(context), input.query()),
  ),
  route(
    { method: "GET", path: ONE, summary: "Read a field type", access: "operator" },
    async ({ context, input }) => {
      const { type } = await requireFieldType(context, input.param("id"));
      return hal(resourceIn(context, fieldTypes, type));
    },
  ),
  route(
    { method: "PUT", path: ONE, summary: "Create or replace a field type", ...writing },
    async ({ context, input, http }) => {
      const id = input.param("id");
      refuseChange(input.body(), "id", id);
      const createdAt = (await findFieldType(context, id))
        ? undefined
        : hrefIn(context, fieldTypes, id);
      const type = await saveFieldType(context, { ...input.body(), id });
      return halWritten(http, resourceIn(context, fieldTypes, type), createdAt);
    },
  ),
  route(
    { method: "PATCH", path: ONE, summary: "Change a field type", ...writing },
    async ({ context, input, http }) => {
      refuseChange(input.body(), "id", input.param("id"));
      const type = await patchFieldType(context, input.param("id"), input.body());
      return halWritten(http, resourceIn(context, fieldTypes, type));
    },
  ),
  route(
    { method: "DELETE", path: ONE, summary: "Delete an unused field type", access: "superAdmin" },
    async ({ context, input }) => {
      await deleteFieldType(context, input.param("id"));
      return empty(204);
    },
  ),
];
