import * as z from "zod/mini";

/** The counts are of users. A row for a group or an organization shows only if it fails. */
export const importResultSchema = z.object({
  created: z.number(),
  updated: z.number(),
  skipped: z.number(),
  failed: z.number(),
  errors: z.array(z.object({ row: z.number(), message: z.string() })),
});
export type ImportResult = z.infer<typeof importResultSchema>;

export function emptyResult(): ImportResult {
  return { created: 0, updated: 0, skipped: 0, failed: 0, errors: [] };
}

export const conflictPolicySchema = z.enum(["skip", "update"]);

export const importOptionsSchema = z.object({
  dryRun: z.boolean(),
  onConflict: conflictPolicySchema,
});
export type ImportOptions = z.infer<typeof importOptionsSchema>;
