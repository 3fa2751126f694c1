#!/usr/bin/env node
import "./load-typescript.mjs";

const { main } = await import("./main.ts");
process.exitCode = await main(process.argv.slice(2));
