import * as z from "zod/mini";
import { SettingError } from "../config/setting.ts";
import type { Services } from "../services.ts";
import { defineItem } from "../table/items.ts";
import { globalPartition, type Key } from "../table/keys.ts";

const installationSchema = z.object({
  /** Of the settings that were last applied in full. */
  fingerprint: z.string(),
  currentKeyId: z.string(),
  /** Earlier master keys that some values may still be sealed under. */
  retiringKeyIds: z.array(z.string()),
});

export type Installation = z.infer<typeof installationSchema>;
export const installationItem = defineItem("installation", installationSchema);

export const INSTALLATION_PARTITION = globalPartition("installation");
export const installationKey: Key = { pk: INSTALLATION_PARTITION, sk: "state" };

/** Refuses to go on with master keys that could not open everything in the table. */
export async function readInstallation(services: Services): Promise<Installation | undefined> {
  const installation = await services.table.get(installationItem, installationKey);
  const keyIds = installation ? [installation.currentKeyId, ...installation.retiringKeyIds] : [];
  if (!keyIds.every((id) => services.keyring.has(id))) {
    throw new SettingError(
      "MASTER_KEY cannot open all that the table holds: add the earlier key to PREVIOUS_MASTER_KEYS",
    );
  }
  return installation;
}
