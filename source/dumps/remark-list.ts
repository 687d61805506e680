import { countWhile } from '../ir/collections.js';
import type { Remark } from '../ir/pass.js';
import type { Range } from './dump-list.js';

/** Parses the remark that lies in a range of the log. */
export type ReadRemark = (text: Range) => Remark;

const FIELDS = 3;

/** Where the remarks about one function lie, at 24 bytes each: a log may have millions. */
export class RemarkList {
  /** The line of the pass's banner, the start and the end; in the order of those lines. */
  private readonly ofPasses: number[] = [];
  /** The same, with 0 for the line, for those whose pass is not known. */
  private readonly others: number[] = [];

  /** A format that has no remarks gives no `read`. */
  constructor(private readonly read: ReadRemark = () => ({ message: '' })) {}

  /** `line` is the banner's line of the run that emitted the remark, if that is known. */
  add({ start, end }: Range, line?: number): void {
    if (line === undefined) this.others.push(0, start, end);
    else this.ofPasses.splice(this.countBefore(line + 1) * FIELDS, 0, line, start, end);
  }

  get isEmpty(): boolean {
    return this.ofPasses.length + this.others.length === 0;
  }

  has(line: number): boolean {
    return this.ofPasses[this.countBefore(line) * FIELDS] === line;
  }

  at(line: number): Remark[] {
    return this.parse(this.ofPasses.slice(this.countBefore(line) * FIELDS, this.countBefore(line + 1) * FIELDS));
  }

  all(): Remark[] {
    return this.parse([...this.ofPasses, ...this.others]);
  }

  private countBefore(line: number): number {
    return countWhile(this.ofPasses.length / FIELDS, (index) => this.ofPasses[index * FIELDS] < line);
  }

  private parse(fields: readonly number[]): Remark[] {
    return Array.from({ length: fields.length / FIELDS }, (_, index) => {
      const [line, start, end] = fields.slice(index * FIELDS, (index + 1) * FIELDS);
      return { ...this.read({ start, end }), sequence: line || undefined };
    });
  }
}
