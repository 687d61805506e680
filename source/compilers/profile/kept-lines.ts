import type { Passage, Range } from '../../dumps/dump-list.js';

/** Collects lines into a passage. Blank lines are kept only between two lines that follow each other. */
export class KeptLines {
  private start = -1;
  private end = -1;
  private readonly holes: Range[] = [];
  private hasGap = false;
  count = 0;

  add(start: number, end: number): void {
    if (this.count++ === 0) this.start = start;
    else if (this.hasGap) this.holes.push({ start: this.end, end: start });
    this.hasGap = false;
    this.end = end;
  }

  /** Notes that a line was left out. */
  skip(): void {
    this.hasGap = true;
  }

  get passage(): Passage | undefined {
    const { start, end, holes } = this;
    return this.count === 0 ? undefined : { start, end, holes: holes.length > 0 ? holes : undefined };
  }
}
