import { httpEvent, scheduledEvent } from "../../support/lambda/events.ts";
import { expectStatus, inTurns, median, printTable, ratio, verdict } from "../measure.ts";
import { asAdmin } from "../setting-up.ts";

const TARGET = 1.4;
const ROUNDS = 15;

const BARE = "Hono and the DynamoDB client, one read";
const RIVAL = "Better Auth, reading a session";

/** Each first request checks a token and reads from the table. */
export async function coldStart({ cloud, requests, betterAuth }) {
  const rival = await betterAuth();
  const ours = (name, event) => ({ start: () => cloud.start(name), event });
  const contenders = {
    [BARE]: ours("bare-hono", httpEvent("GET", "/health")),
    tokens: ours("tokens", asAdmin("GET", "/token/domainAuth/bench")),
    domains: ours("domains", asAdmin("GET", "/appDomains/bench")),
    users: ours("users", requests.read.event()),
    admins: ours("admins", asAdmin("GET", "/api/administrators")),
    registrations: ours("registrations", asAdmin("GET", "/repo/fieldTypes")),
    worker: ours("worker", scheduledEvent),
    [RIVAL]: { start: rival.start, event: rival.readSession() },
  };
  const samples = await inTurns(ROUNDS, contenders, async ({ start, event }) => {
    const running = start();
    const sample = await running.run([event]);
    await running.stop();
    if (event !== scheduledEvent) {
      expectStatus(sample.results[0], 200);
    }
    return sample;
  });

  const ratioOf = (name, figure = "elapsed") => ratio(samples[name], samples[BARE], figure);
  const rows = Object.keys(samples).map((name) => [
    name,
    ...["elapsed", "cpu"].flatMap((figure) => [
      median(samples[name].map((sample) => sample[figure])).toFixed(0),
      `${ratioOf(name, figure).toFixed(2)}×`,
    ]),
    ...(name === BARE || name === RIVAL
      ? ["", ""]
      : [verdict(ratioOf(name) <= TARGET), verdict(ratioOf(name) < ratioOf(RIVAL))]),
  ]);
  const header = [
    "",
    "Clock, ms",
    "Ratio",
    "CPU, ms",
    "Ratio",
    `At most ${TARGET}×`,
    "Below Better Auth",
  ];
  printTable("Load to first real response", header, rows);
}
