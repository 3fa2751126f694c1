import fc from "fast-check";
import { expect, test } from "vitest";
import { queryString } from "../../support/client.ts";
import { useRollcall } from "../../support/rollcall.ts";

// Search is compared with a plain filter and sort, written here and sharing no code with it.
const rollcall = useRollcall();
const SEED = Number(process.env.SEED ?? 20261221);

const LONG = "l".repeat(127);
const STRINGS = [
  "",
  "a",
  "ab",
  "b",
  "A b",
  "it's",
  "\u0000",
  "a\u0001",
  "é",
  "\uffee",
  "😀",
  "\ud83d",
  LONG,
  `${LONG}a`,
  `${LONG}ab`,
  `${LONG}😀z`,
];
const NUMBERS = [0, 1, -1, 2.5, -2.5, 10, 1e21, -1e-7];
const NAMES = ["a", "b", "z"];
const PATHS = ["a", "b", "z", "a.b", "z.a", "f30", "f39", "roles", "username"];

const text = fc.constantFrom(...STRINGS);
const scalar = fc.oneof(
  { weight: 4, arbitrary: text },
  { weight: 3, arbitrary: fc.constantFrom(...NUMBERS) },
  fc.constantFrom(true, false, null),
);
const shallow = (value) => fc.dictionary(fc.constantFrom(...NAMES), value, { maxKeys: 3 });
const tooManyToIndex = fc.constant(Array.from({ length: 40 }, (_, index) => index));
const value = fc.oneof(
  { weight: 4, arbitrary: scalar },
  fc.array(scalar, { maxLength: 3 }),
  shallow(scalar),
  fc.array(shallow(scalar), { maxLength: 2 }),
  tooManyToIndex,
);
const manyAttributes = scalar.map((each) =>
  Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`f${index}`, each])),
);
const attributes = fc
  .tuple(
    fc.record({ a: value, b: value, z: value }, { requiredKeys: [] }),
    fc.subarray(["a", "b"]),
    fc.oneof({ weight: 6, arbitrary: fc.constant({}) }, manyAttributes),
  )
  .map(([chosen, roles, padding]) => ({ ...padding, ...chosen, roles }));

const path = fc.constantFrom(...PATHS);
const term = fc.oneof(
  fc.record({ path, operator: fc.constant("equals"), operand: scalar }),
  fc.record({
    path,
    operator: fc.constant("in"),
    operand: fc.array(scalar, { minLength: 1, maxLength: 3 }),
  }),
  fc.record({
    path,
    operator: fc.constantFrom("contains", "startsWith", "endsWith"),
    operand: text,
  }),
  fc.record({
    path,
    operator: fc.constantFrom("<", "<=", ">", ">="),
    operand: fc.constantFrom(...STRINGS, ...NUMBERS),
  }),
  fc.record({ path, operator: fc.constant("exists") }),
);
const negated = (inner) => fc.record({ operator: fc.constant("not"), parts: fc.tuple(inner) });
const joined = (inner) =>
  fc.record({ operator: fc.constantFrom("and", "or"), parts: fc.tuple(inner, inner) });
const simple = fc.oneof(term, term, negated(term));
const query = fc.oneof(
  simple,
  joined(simple),
  joined(joined(simple)),
  negated(joined(simple)),
  fc.constant(undefined),
);
const sort = fc.option(fc.record({ path, direction: fc.constantFrom("asc", "desc") }), { freq: 2 });

function write(node) {
  if (!node) {
    return "";
  }
  const { operator, operand, parts } = node;
  if (parts) {
    const written = parts.map((part) => `(${write(part)})`);
    return operator === "not" ? `not ${written}` : written.join(` ${operator} `);
  }
  const literals = [operand].flat().map((each) => JSON.stringify(each));
  return `${node.path} ${operator} ${operator === "in" ? `(${literals})` : (literals[0] ?? "")}`;
}

function valuesOf(user, dotted) {
  const spread = (each) => (Array.isArray(each) && each.length > 0 ? each : [each]);
  const descend = (parents, name) =>
    parents
      .filter((parent) => parent?.[name] !== undefined)
      .flatMap((parent) => spread(parent[name]));
  return dotted.split(".").reduce(descend, [user]);
}

const isText = (each) => typeof each === "string";
const TESTS = {
  exists: () => true,
  equals: (each, operand) => each === operand,
  in: (each, operand) => operand.includes(each),
  contains: (each, operand) => isText(each) && each.includes(operand),
  startsWith: (each, operand) => isText(each) && each.startsWith(operand),
  endsWith: (each, operand) => isText(each) && each.endsWith(operand),
  "<": (each, operand) => typeof each === typeof operand && each < operand,
  "<=": (each, operand) => typeof each === typeof operand && each <= operand,
  ">": (each, operand) => typeof each === typeof operand && each > operand,
  ">=": (each, operand) => typeof each === typeof operand && each >= operand,
};

function holds(node, user) {
  switch (node?.operator) {
    case undefined:
      return true;
    case "not":
      return !holds(node.parts[0], user);
    case "and":
      return node.parts.every((part) => holds(part, user));
    case "or":
      return node.parts.some((part) => holds(part, user));
    default:
      return valuesOf(user, node.path).some((each) => TESTS[node.operator](each, node.operand));
  }
}

function compareValues(left, right) {
  const rank = (each) => ["object", "boolean", "number", "string"].indexOf(typeof each);
  const [a, b] = [left, right].map((each) => (isText(each) ? each.slice(0, 128) : each));
  return rank(a) - rank(b) || Number(a > b) - Number(a < b);
}

/** `users` is oldest first. */
function arranged(users, order) {
  if (!order) {
    return users;
  }
  const sign = order.direction === "desc" ? -1 : 1;
  const inOrder = (a, b) => sign * compareValues(a, b);
  const keyOf = (user) =>
    valuesOf(user, order.path)
      .filter((each) => each === null || typeof each !== "object")
      .sort(inOrder)[0];
  const tied = sign === 1 ? users : users.toReversed();
  const withValue = tied.filter((user) => keyOf(user) !== undefined);
  return [
    ...withValue.sort((a, b) => inOrder(keyOf(a), keyOf(b))),
    ...tied.filter((user) => keyOf(user) === undefined),
  ];
}

async function everyPage(api, parameters, expectedTotal) {
  const usernames = [];
  let cursor;
  do {
    const page = await api.get(`/users/search${queryString({ ...parameters, cursor })}`);
    expect(page.body.totalElements, page.text.slice(0, 200)).toBe(expectedTotal);
    usernames.push(...page.body.content.map((user) => user.username));
    cursor = page.body.nextCursor;
  } while (cursor);
  return usernames;
}

test("search gives what a plain filter gives, through creates, updates and deletes", async () => {
  const { api } = await rollcall.newDomain();
  const users = new Map();
  const change = fc.record({
    who: fc.nat(49),
    attributes,
    isDeletion: fc.nat(4).map((n) => n === 0),
  });
  let matchesSeen = 0;

  for (let round = 0; round < 3; round += 1) {
    const seed = SEED + round;
    for (const step of fc.sample(change, { seed, numRuns: 50, unbiased: true })) {
      const id = `u${step.who}`;
      const user = { ...step.attributes, id, username: id };
      if (!users.has(id)) {
        expect((await api.post("/users", user)).status).toBe(201);
        users.set(id, user);
      } else if (step.isDeletion) {
        expect((await api.delete(`/users/${id}`)).status).toBe(204);
        users.delete(id);
      } else {
        expect((await api.put(`/users/${id}`, user)).status).toBe(204);
        users.set(id, user);
      }
    }

    const agrees = fc.asyncProperty(
      query,
      sort,
      fc.constantFrom(6, 100, 100),
      async (node, order, size) => {
        const expected = arranged(
          [...users.values()].filter((user) => holds(node, user)),
          order,
        );
        const parameters = {
          query: write(node),
          size,
          sort: order ? `${order.path},${order.direction}` : undefined,
        };
        expect(await everyPage(api, parameters, expected.length)).toEqual(
          expected.map((user) => user.username),
        );
        matchesSeen += expected.length;
      },
    );
    await fc.assert(agrees, { seed, numRuns: 50, endOnFailure: true });
  }
  expect(matchesSeen).toBeGreaterThan(1000);
});
