import { setTimeout as sleep } from "node:timers/promises";
import { unavailable } from "../errors.ts";
import { SECOND } from "../time.ts";

/** Leaves time to answer 503 before the gateway gives up at 30 seconds. */
const PATIENCE = 12 * SECOND;
const FIRST_PAUSE = 20;
const LONGEST_PAUSE = 1 * SECOND;

/** A condition failed because something changed after it was read. Nothing was written. */
export class StaleRead extends Error {
  override readonly name = "StaleRead";
}

/** Pauses between attempts, at random so that rivals drift apart, until patience runs out. */
export class Backoff {
  private readonly giveUpAt = performance.now() + PATIENCE;
  private ceiling = FIRST_PAUSE;

  async pause(cause?: unknown): Promise<void> {
    if (performance.now() > this.giveUpAt) {
      throw unavailable(cause);
    }
    await sleep(Math.random() * this.ceiling);
    this.ceiling = Math.min(this.ceiling * 2, LONGEST_PAUSE);
  }
}

/** Runs a read-decide-commit operation again for as long as its reads turn out to be stale. */
export function retrying<T>(operation: () => Promise<T>): Promise<T> {
  return repeatWhile((error) => error instanceof StaleRead, operation);
}

export async function repeatWhile<T>(
  isPassing: (error: unknown) => boolean,
  operation: () => Promise<T>,
): Promise<T> {
  const backoff = new Backoff();
  for (;;) {
    try {
      return await operation();
    } catch (error) {
      if (!isPassing(error)) {
        throw error;
      }
      await backoff.pause(error);
    }
  }
}
