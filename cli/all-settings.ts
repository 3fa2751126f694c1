import { settings } from "../core/config/config.ts";
import type { Setting } from "../core/config/setting.ts";
import { localSettings } from "../stacks/local/settings.ts";

/** Every setting that the local stack takes. */
export const allSettings: Setting<unknown>[] = [
  ...Object.values(localSettings),
  ...Object.values(settings),
];
