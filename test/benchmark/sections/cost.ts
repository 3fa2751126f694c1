import { scheduledEvent } from "../../support/lambda/events.ts";
import { capacityOf, itemBytes } from "../capacity.ts";
import { printTable, sum, verdict } from "../measure.ts";
import { repeat } from "../setting-up.ts";

const USERS = 100_000;
const NEW_USERS = 0.05 * USERS;
const MINUTES_A_MONTH = 30 * 24 * 60;
const COGNITO_ESSENTIALS = (USERS - 10_000) * 0.015;
const TARGET = COGNITO_ESSENTIALS / 100;

/** Dollars in us-east-1, with no free tier. */
const prices = {
  gatewayRequest: 1 / 1e6,
  lambdaRequest: 0.2 / 1e6,
  lambdaGigabyteSecond: 0.0000133334,
  readUnit: 0.125 / 1e6,
  writeUnit: 0.625 / 1e6,
  storedGigabyte: 0.25,
  backedUpGigabyte: 0.2,
  message: 0.16 / 1000,
  loggedGigabyte: 0.5,
  alarm: 0.1,
};

const FUNCTION_GIGABYTES = 1769 / 1024;
const ALARMS = 14;
/** DynamoDB adds this to every item when it bills for storage. */
const ITEM_OVERHEAD_BYTES = 100;

/** What cannot be measured without AWS. */
const assumed = {
  millisecondsPerRoundTrip: 5,
  coldStartShare: 0.005,
  coldStartMilliseconds: 400,
  /** Our line, Lambda's three, and the gateway's. */
  logBytesPerRequest: 900,
  workerCpuMilliseconds: 30,
};

const CALLS = 100;

async function measureRequest({ cloud, watched }, name, request) {
  const running = cloud.start(name);
  await repeat(running, request, CALLS);
  const { cpu } = await repeat(running, request, CALLS);
  await running.stop();
  return { cpu, ...(await watched.measure(request)) };
}

/** One mail job from its queuing to its end, and one run of the schedule with nothing to do. */
async function measureWorker({ watched, requests }) {
  let idle;
  do {
    idle = await watched.measureWorker(scheduledEvent);
  } while (idle.roundTrips > 1);
  await watched.send(requests.invite);
  const mailing = await watched.measureWorker(scheduledEvent);
  const cpu = assumed.workerCpuMilliseconds;
  return { idle: { cpu, ...idle }, mailing: { cpu, ...mailing } };
}

function monthlyCosts(workload, bytesPerUser) {
  const total = (figure) => sum(workload.map((line) => line.count * figure(line)));
  const invocations = total(() => 1);
  const seconds =
    (total(({ cpu, roundTrips }) => cpu + roundTrips * assumed.millisecondsPerRoundTrip) +
      invocations * assumed.coldStartShare * assumed.coldStartMilliseconds) /
    1000;
  const gigabytes = (USERS * bytesPerUser) / 2 ** 30;
  return {
    "API Gateway": total(({ isWorker }) => (isWorker ? 0 : prices.gatewayRequest)),
    "Lambda requests": invocations * prices.lambdaRequest,
    "Lambda time": seconds * FUNCTION_GIGABYTES * prices.lambdaGigabyteSecond,
    "DynamoDB reads": total(({ calls }) => capacityOf(calls).reads) * prices.readUnit,
    "DynamoDB writes": total(({ calls }) => capacityOf(calls).writes) * prices.writeUnit,
    "DynamoDB storage and backups": gigabytes * (prices.storedGigabyte + prices.backedUpGigabyte),
    SES: NEW_USERS * prices.message,
    "CloudWatch logs":
      ((invocations * assumed.logBytesPerRequest) / 2 ** 30) * prices.loggedGigabyte,
    "CloudWatch alarms": ALARMS * prices.alarm,
  };
}

export async function cost(bench) {
  const { requests, watched } = bench;
  const creation = await measureRequest(bench, "users", requests.create);
  const { idle, mailing } = await measureWorker(bench);
  const workload = [
    {
      name: "JSON-RPC `login`",
      count: 10 * USERS,
      ...(await measureRequest(bench, "users", requests.login)),
    },
    {
      name: "Read a user",
      count: 20 * USERS,
      ...(await measureRequest(bench, "users", requests.read)),
    },
    { name: "Create a user", count: NEW_USERS, ...creation },
    {
      name: "Queue a message",
      count: NEW_USERS,
      cpu: creation.cpu,
      ...(await watched.measure(requests.invite)),
    },
    { name: "Send it", count: NEW_USERS, isWorker: true, ...mailing },
    { name: "The worker's schedule", count: MINUTES_A_MONTH, isWorker: true, ...idle },
  ];
  printTable(
    "A month of 100,000 active users",
    ["", "Times", "CPU, ms", "Round trips", "Read units", "Write units"],
    workload.map(({ name, count, cpu, roundTrips, calls }) => [
      name,
      count.toLocaleString("en"),
      cpu.toFixed(1),
      roundTrips,
      ...Object.values(capacityOf(calls)),
    ]),
  );

  const stored = creation.calls
    .flatMap(({ input }) => input.TransactItems ?? [])
    .flatMap(({ Put }) => Put?.Item ?? []);
  const costs = monthlyCosts(
    workload,
    sum(stored.map((item) => itemBytes(item) + ITEM_OVERHEAD_BYTES)),
  );
  const all = sum(Object.values(costs));
  printTable(
    "Its cost",
    ["", "Dollars"],
    [
      ...Object.entries(costs).map(([name, dollars]) => [name, dollars.toFixed(2)]),
      [`**Total** (under ${TARGET.toFixed(2)}: ${verdict(all < TARGET)})`, `**${all.toFixed(2)}**`],
      [
        `Cognito Essentials, ${Math.round(COGNITO_ESSENTIALS / all)}× as much`,
        COGNITO_ESSENTIALS.toFixed(2),
      ],
    ],
  );
}
