import type { SetupStep } from "../installation/once.ts";

export const sessionSetup: SetupStep[] = [];
