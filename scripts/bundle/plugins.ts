import { readFile } from "node:fs/promises";
import { isBuiltin } from "node:module";
import { pathToFileURL } from "node:url";
import type { Plugin } from "esbuild";
import { embeddedFile } from "../../functions/http/embedded-file.ts";

const EMBEDDING = /embeddedFile\(\s*import\.meta\.url,\s*"([^"]+)",?\s*\)/g;

function isOurs(path: string): boolean {
  return !path.includes("node_modules");
}

/** Replaces each call of `embeddedFile` with the file's text. */
export const embedFiles: Plugin = {
  name: "embed-files",
  setup(build) {
    build.onLoad({ filter: /\.tsx?$/ }, async ({ path }) => {
      const source = await readFile(path, "utf8");
      const contents = source.replace(EMBEDDING, (call, relativePath: string) => {
        const text = embeddedFile(pathToFileURL(path).href, relativePath);
        // The call's line breaks stay, so that the source map's lines do too.
        return JSON.stringify(text) + call.replace(/[^\n]/g, "");
      });
      return { contents, loader: "default" };
    });
  },
};

/** Puts a finished document in the place of the code that makes it from the routes. */
export function embedOpenApi(documentText: string): Plugin {
  return {
    name: "embed-openapi",
    setup(build) {
      build.onResolve({ filter: /^#openapi$/ }, () => ({ path: "openapi", namespace: "openapi" }));
      build.onLoad({ filter: /./, namespace: "openapi" }, () => ({
        contents: `export const openApiDocument = JSON.parse(${JSON.stringify(documentText)});`,
      }));
    },
  };
}

/**
 * When esbuild splits off a CommonJS package, `await import()` of it has no named exports. So each
 * lazy package gets a stand-in that imports it statically. Because the stand-in exports `then`, the
 * `await` gives the package itself.
 */
export const lazyPackages: Plugin = {
  name: "lazy-packages",
  setup(build) {
    build.onResolve({ filter: /^[@\w]/ }, ({ path, kind, importer, resolveDir }) =>
      kind === "dynamic-import" && isOurs(importer) && !isBuiltin(path)
        ? { path, namespace: "lazy", pluginData: resolveDir }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace: "lazy" }, ({ path, pluginData }) => ({
      contents: `import * as all from ${JSON.stringify(path)}; export const then = (done) => done(all);`,
      resolveDir: pluginData,
    }));
  },
};
