export function median(values) {
  const sorted = values.toSorted((left, right) => left - right);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function sum(values) {
  return values.reduce((total, value) => total + value, 0);
}

/** A fast wrong answer must not count as a result. */
export function expectStatus(result, status, text = "") {
  if (result.statusCode !== status || !(result.body ?? "").includes(text)) {
    throw new Error(`expected ${status} ${text}, and got ${result.statusCode} ${result.body}`);
  }
}

/**
 * Takes turns among the contenders, so that whatever else the machine does falls on all alike.
 * Gives each one's samples, by name.
 */
export async function inTurns(rounds, contenders, sample) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < rounds; round += 1) {
    for (const [name, contender] of Object.entries(contenders)) {
      samples[name].push(await sample(contender));
    }
  }
  return samples;
}

/** The median of the round-by-round ratios. */
export function ratio(samples, baseline, figure) {
  return median(samples.map((sample, round) => sample[figure] / baseline[round][figure]));
}

export function verdict(isMet) {
  return isMet ? "met" : "MISSED";
}

/** In Markdown, ready for docs/performance.md. */
export function printTable(title, header, rows) {
  const lines = [header, header.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`);
  console.log(`\n${title}\n\n${lines.join("\n")}`);
}

/** Runs `make` the first time that its result is asked for. */
export function lazily(make) {
  let result;
  return () => {
    result ??= make();
    return result;
  };
}
