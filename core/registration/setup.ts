import type { SetupStep } from "../installation/once.ts";

export const registrationSetup: SetupStep[] = [];
