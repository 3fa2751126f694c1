import { functionNames } from "./routes.ts";

export const deployedFunctions = [...functionNames, "worker"] as const;
export type DeployedFunction = (typeof deployedFunctions)[number];

/** Where `npm run build` puts a function. Each has its own, since SST writes its links there. */
export function bundleFolder(name: DeployedFunction): string {
  return `dist/functions/${name}`;
}
