import { printTable, verdict } from "../measure.ts";
import { addUsers, scaleReads } from "../population.ts";
import { asAdmin } from "../setting-up.ts";

const SIZES = [2000, 20_000];

export async function scale({ watched }) {
  const create = () => asAdmin("POST", "/appDomains", { id: "scale", name: "Scale" });
  await watched.measure({ event: create, answer: [201] });
  const counts = Object.fromEntries(Object.keys(scaleReads).map((name) => [name, []]));
  for (const [index, size] of SIZES.entries()) {
    await addUsers(watched.services, "scale", SIZES[index - 1] ?? 0, size);
    for (const [name, [path, text]] of Object.entries(scaleReads)) {
      const event = () => asAdmin("GET", `/domains/scale${path}`);
      counts[name].push((await watched.measure({ event, answer: [200, text] })).itemsRead);
    }
  }
  const rows = Object.entries(counts).map(([name, [few, many]]) => [
    name,
    few,
    many,
    verdict(many === few),
  ]);
  printTable("Items read", ["", ...SIZES.map((size) => `${size} users`), "Flat"], rows);
}
