/// <reference path="./.sst/platform/config.d.ts" />

const PRODUCTION = "production";

export default $config({
  app: ({ stage }) => ({
    name: "rollcall",
    home: "aws",
    removal: stage === PRODUCTION ? "retain" : "remove",
  }),
  async run() {
    const { deployRollcall } = await import("./stacks/aws/rollcall.ts");
    return deployRollcall(process.env, { isProduction: $app.stage === PRODUCTION });
  },
});
