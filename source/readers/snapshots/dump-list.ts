/** What a log says at one point about one function. */
export const Sighting = {
  /** A pass ran, and the whole function follows. */
  After: 0,
  /** A pass ran and changed nothing. */
  Unchanged: 1,
  /** A pass ran, and only a fragment follows, or nothing. */
  Partial: 2,
  /** The whole function, outside any pass: at the start, or before a pass. */
  State: 3,
  /** A pass began, and the compiler crashed in it. */
  Crashed: 4,
  /** As `After`, in a log that prints only before passes: the function is as the next one found it. */
  Followed: 5,
} as const;
export type Sighting = (typeof Sighting)[keyof typeof Sighting];

export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Dump extends Range {
  readonly sighting: Sighting;
  readonly pass: string;
  /** The line of the banner, from 1. */
  readonly line: number;
}

export const NO_TEXT: Range = { start: 0, end: 0 };

/** The names of a log's passes, shared by its functions. */
export class PassNames {
  readonly names: string[] = [];
  private readonly numbers = new Map<string, number>();

  numberOf(name: string): number {
    let number = this.numbers.get(name);
    if (number === undefined) {
      number = this.names.push(name) - 1;
      this.numbers.set(name, number);
    }
    return number;
  }
}

const FIELDS = 4;

/** The dumps of one function, at 32 bytes each: a log may have millions. */
export class DumpList {
  private readonly fields: number[] = [];

  constructor(private readonly passNames: PassNames) {}

  get length(): number {
    return this.fields.length / FIELDS;
  }

  at(index: number): Dump | undefined {
    if (index < 0 || index >= this.length) return undefined;
    const { fields } = this;
    const at = index * FIELDS;
    const sighting = (fields[at] % 8) as Sighting;
    const pass = this.passNames.names[Math.floor(fields[at] / 8)];
    return { sighting, pass, line: fields[at + 1], start: fields[at + 2], end: fields[at + 3] };
  }

  push(sighting: Sighting, pass: string, line: number, { start, end }: Range): void {
    this.fields.push(this.passNames.numberOf(pass) * 8 + sighting, line, start, end);
  }
}
