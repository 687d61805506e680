import { statSync } from 'node:fs';
import { Input, type OpenInput } from './input.js';
import { Store, StorePart } from './store.js';

/** Undefined for a pipe. A file that is missing is reported when it is opened. */
function sizeOf(path: string): number | undefined {
  try {
    const stats = statSync(path);
    return stats.isFIFO() ? undefined : stats.size;
  } catch {
    return 0;
  }
}

/** Files or pipes that are read one after another, each as a text of its own. Only one is open at a time. */
export class FilesInput implements OpenInput {
  readonly store = new Store(undefined);
  size: number | undefined;
  isClosed = false;
  readonly isStalled = false;
  private current: Input | undefined;
  private readBefore = 0;

  get bytesRead(): number {
    return this.readBefore + (this.current?.bytesRead ?? 0);
  }

  /** Sets `size` from the files that are to be read. */
  expect(paths: readonly string[]): void {
    const sizes = paths.map((path) => (path === '-' ? undefined : sizeOf(path)));
    this.size = sizes.every((size) => size !== undefined) ? sizes.reduce((a, b) => a + b, 0) : undefined;
  }

  /** Closes the file before. Its store stays readable. */
  async open(path: string): Promise<Input> {
    this.readBefore = this.bytesRead;
    this.current?.close();
    this.current = undefined;
    this.current = await Input.open(path, {}, new StorePart(this.store));
    if (this.isClosed) this.current.close();
    return this.current;
  }

  close(): void {
    this.isClosed = true;
    this.current?.close();
    this.store.close();
  }
}
