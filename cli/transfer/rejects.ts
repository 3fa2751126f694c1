import { type FileHandle, open } from "node:fs/promises";
import type { FileFormat } from "../../core/transfer/files/format.ts";

/** The rows that failed, each with its reason. The file appears with the first of them. */
export class RejectsFile {
  private handle: FileHandle | undefined;

  constructor(
    readonly path: string,
    private readonly layout: FileFormat["rejects"],
  ) {}

  async add(text: string, reason: string): Promise<void> {
    if (!this.handle) {
      // Private, since rows may hold passwords.
      this.handle = await open(this.path, "w", 0o600);
      await this.handle.write(this.layout.header);
    }
    await this.handle.write(this.layout.entry(text, reason));
  }

  async close(): Promise<void> {
    await this.handle?.close();
  }
}
