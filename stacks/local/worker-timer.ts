import { queueItem } from "../../core/jobs/job-items.ts";
import type { Logger } from "../../core/log.ts";
import type { Write } from "../../core/table/writes.ts";
import { SECOND } from "../../core/time.ts";
import type { Worker } from "../../functions/worker/worker.ts";

const INTERVAL = 1 * SECOND;

/** Stands in for the table's stream and the retry schedule. */
export class WorkerTimer {
  private worker: Worker | undefined;
  private timer: NodeJS.Timeout | undefined;
  private lastRun: Promise<void> = Promise.resolve();
  private waitingRun: Promise<void> | undefined;

  constructor(private readonly log: Logger) {}

  start(worker: Worker): void {
    this.worker = worker;
    this.timer = setInterval(() => this.wake(), INTERVAL);
  }

  noticeCommit(writes: Write[]): void {
    if (
      writes.some((write) => write.action === "put" && write.attributes.kind === queueItem.kind)
    ) {
      this.wake();
    }
  }

  /** Resolves after a run that began no earlier than this call. */
  wake(): Promise<void> {
    this.waitingRun ??= this.lastRun.then(() => this.run());
    this.lastRun = this.waitingRun;
    return this.waitingRun;
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    this.worker = undefined;
    await this.lastRun;
  }

  private async run(): Promise<void> {
    this.waitingRun = undefined;
    try {
      await this.worker?.({});
    } catch (error) {
      this.log.error("worker run failed", error);
    }
  }
}
