import * as z from "zod/mini";
import { importResultSchema } from "../../../core/transfer/result.ts";
import { JSON_TYPE, jsonReply, named, type Section } from "../description.ts";
import { job, problemErrors } from "./shared.ts";

const linesOfText = { "application/x-ndjson": z.string(), "text/csv": z.string() };

export const transfer: Section = {
  tag: "Import and export",
  description: "Users in bulk, with their password hashes.",
  credentials: ["domainAuthToken"],
  errors: problemErrors,
  operations: {
    "POST /domains/:domainId/import": {
      id: "importUsers",
      body: { ...linesOfText, "text/x-ldif": z.string(), [JSON_TYPE]: z.unknown() },
      replies: {
        200: jsonReply("What became of the rows", named("ImportResult", importResultSchema)),
        202: jsonReply("The job to follow", job),
      },
    },
    "GET /domains/:domainId/export": {
      id: "exportUsers",
      replies: { 200: { description: "One page. Link leads to the next", body: linesOfText } },
    },
  },
};
