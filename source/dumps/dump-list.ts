import { cached } from '../ir/collections.js';

/** What one entry in a function's list of dumps records. */
export const DumpKind = {
  /** A pass ran, and the whole function follows. */
  After: 0,
  /** A pass ran and changed nothing. */
  Unchanged: 1,
  /** A pass ran, and only a fragment follows, or nothing. */
  Partial: 2,
  /** The whole function, outside any pass: at the start, or before the pass that is named. */
  State: 3,
  /** A pass began, and the compiler crashed in it. */
  Crashed: 4,
  /** A fragment, before the pass that is named. */
  FragmentBefore: 5,
} as const;
export type DumpKind = (typeof DumpKind)[keyof typeof DumpKind];

/** What the compiler says of a pass, apart from the dump. */
export const Report = {
  None: 0,
  /** The pass changed something in the module or SCC around this function. */
  UnitChanged: 1,
  FunctionChanged: 2,
  /** The compiler's verifier, which runs after each pass, rejected its result. */
  Rejected: 3,
} as const;
export type Report = (typeof Report)[keyof typeof Report];

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** A range without some of its parts. */
export interface Passage extends Range {
  /** What is left out, in order. */
  readonly holes?: readonly Range[];
}

/** Where a dump lies. */
export interface DumpText extends Passage {
  /** The text that defines what its lines refer to, such as LLVM's metadata or MLIR's aliases, if the log has that. */
  readonly definitions?: Passage;
  /** A note for the user on the pass that this dump follows. */
  readonly remark?: string;
}

export interface Dump extends DumpText {
  readonly kind: DumpKind;
  readonly report: Report;
  readonly pass: string;
  /** The line of the banner, from 1. */
  readonly line: number;
}

export const NO_TEXT: Range = { start: 0, end: 0 };

export const hasText = ({ start, end }: Range): boolean => end > start;

export const piecesOf = ({ start, end, holes = [] }: Passage): Range[] =>
  [...holes, { start: end }].map((hole, at) => ({ start: at > 0 ? holes[at - 1].end : start, end: hole.start }));

/** The names of a log's passes, shared by its functions. */
export class PassNames {
  readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(name: string): number {
    return cached(this.numbers, name, () => this.names.push(name) - 1);
  }
}

const FIELDS = 4;
/** The first field packs the kind into three bits, the report into two, and the pass's number above them. */
const [PER_REPORT, PER_PASS] = [8, 32];

/** The dumps of one function, at 32 bytes each: a log may have millions. */
export class DumpList {
  private readonly fields: number[] = [];
  /** By position, for the dumps that have any. */
  private readonly extras = new Map<number, Omit<DumpText, keyof Range>>();

  constructor(private readonly passNames: PassNames) {}

  get length(): number {
    return this.fields.length / FIELDS;
  }

  at(index: number): Dump | undefined {
    if (index < 0 || index >= this.length) return undefined;
    const { fields } = this;
    const at = index * FIELDS;
    return {
      kind: (fields[at] % PER_REPORT) as DumpKind,
      report: Math.floor((fields[at] % PER_PASS) / PER_REPORT) as Report,
      pass: this.passNames.names[Math.floor(fields[at] / PER_PASS)],
      line: fields[at + 1],
      start: fields[at + 2],
      end: fields[at + 3],
      ...this.extras.get(index),
    };
  }

  all(): Dump[] {
    return Array.from({ length: this.length }, (_, index) => this.at(index) as Dump);
  }

  /** Whether an entry is a crash in the same run of a pass as the result just before it. */
  amendsResult(index: number): boolean {
    if (this.fields[index * FIELDS] % PER_REPORT !== DumpKind.Crashed) return false;
    const result = this.at(index - 1);
    return result?.kind === DumpKind.After && result.line === this.at(index)?.line;
  }

  push(kind: DumpKind, report: Report, pass: string, line: number, text: DumpText): void {
    const { start, end, definitions, holes, remark } = text;
    if (definitions || holes || remark) this.extras.set(this.length, { definitions, holes, remark });
    this.fields.push(this.passNames.numberOf(pass) * PER_PASS + report * PER_REPORT + kind, line, start, end);
  }
}
