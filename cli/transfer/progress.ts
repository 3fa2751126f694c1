const BAR_WIDTH = 30;
const CLEAR_LINE = "\r\u001b[K";

/** One line on standard error that is drawn over and over. Silent unless that is a terminal. */
export class Progress {
  private readonly startedAt = performance.now();

  constructor(private readonly total?: number) {}

  show(done: number): void {
    const perSecond = Math.round((done * 1000) / (performance.now() - this.startedAt));
    const count = this.total ? `${bar(done / this.total)} ${done}/${this.total}` : done;
    draw(`${count} rows, ${perSecond} a second`);
  }

  /** Prints a line that stays. */
  note(line: string): void {
    this.clear();
    process.stderr.write(`${line}\n`);
  }

  clear(): void {
    draw("");
  }
}

function bar(share: number): string {
  return `[${"#".repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH, ".")}]`;
}

function draw(line: string): void {
  if (process.stderr.isTTY) {
    process.stderr.write(CLEAR_LINE + line);
  }
}
