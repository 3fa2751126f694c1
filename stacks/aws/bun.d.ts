// SST imports this one type from Bun, which is not installed.
declare module "bun" {
  export type Shell = unknown;
}
