import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { settings } from "../../core/config/config.ts";
import { settingsSchema } from "../../core/domains/settings.ts";
import { localSettings } from "../../stacks/local/settings.ts";

const guides = readdirSync("docs")
  .filter((name) => name.endsWith(".md"))
  .map((name) => `docs/${name}`);

function prose(page) {
  return readFileSync(page, "utf8").replace(/^```.*?^```$/gms, "");
}

function anchorsIn(page) {
  return [...prose(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

function isBroken(page, link) {
  const [path, anchor] = link.split("#");
  const target = path ? join(dirname(page), path) : page;
  return !existsSync(target) || (anchor !== undefined && !anchorsIn(target).includes(anchor));
}

test.each(["README.md", ...guides])("every link in %s leads somewhere", (page) => {
  const links = [...prose(page).matchAll(/\]\((?!https?:)([^)]+)\)/g)].map(([, link]) => link);
  expect(links.filter((link) => isBroken(page, link))).toEqual([]);
});

test("the README leads to every page", () => {
  expect(guides.filter((page) => !prose("README.md").includes(`](${page})`))).toEqual([]);
});

test("every setting is documented", () => {
  const installation = Object.values({ ...settings, ...localSettings }).map(({ name }) => name);
  const names = [...installation, ...Object.keys(settingsSchema.shape)];
  expect(names.filter((name) => !prose("docs/settings.md").includes(`\`${name}\``))).toEqual([]);
});
