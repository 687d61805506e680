import type { Range } from '../../dumps/dump-list.js';
import { decode, LineScanner } from '../../dumps/line-scanner.js';

/** A dump's first line: ``// MIR for `total` after GVN``. */
export interface Heading {
  readonly name: string;
  readonly side: string;
  readonly pass: string;
}

/** A function or constant, from its signature to its closing brace. */
export interface FoundBody {
  readonly range: Range;
  /** That of its heading, if it has one. */
  readonly line: number;
  readonly heading: Heading | undefined;
  /** Whether `--emit=mir` marks it as the copy of a `const fn` for evaluating constants. */
  readonly isForConstants: boolean;
}

interface Beginning {
  readonly start: number;
  readonly line: number;
}

const HEADING = /^\/\/ MIR for `(.*)` (\S+) (\S+)$/;
/** `fn f(_1: T) -> U {`, or `const X: T = {`. An anonymous constant has no keyword, and a coroutine's brace comes later. */
const SIGNATURE = /^(?:fn \S.*\) -> |[^\s|/].*: .* = \{$)/;
/** `--emit=mir` gives a constant that is only a literal one line, and no blocks. */
const ONE_LINE = /^[^\s|/].*: .* = const .*;$/;
const FIRST_BLOCK = '    bb0: {';
const [SPACE, CLOSE] = [' ', '}'].map((character) => character.charCodeAt(0));
const END_OF_BLOCK = '    }';

/** Finds the bodies in MIR text, and passes over the annotations, layouts and allocations around them. */
export abstract class BodyScanner extends LineScanner {
  protected heading: (Heading & { readonly line: number }) | undefined;
  private open: Beginning | undefined;
  private isForConstants = false;
  private followsBlock = false;

  /** `origin` is the offset of the first byte that it is given. */
  constructor(origin: number) {
    super();
    this.base = origin;
  }

  protected abstract found(body: FoundBody): void;

  /** A heading or a signature was followed by another heading, before its body had ended. */
  protected abstract interrupted(): void;

  /** There are blocks at this line that no body was found for. */
  protected abstract passedOver(line: number): void;

  /** Forgets the body in hand, and says whether there was one. */
  protected abandon(): boolean {
    const wasOpen = this.open !== undefined || this.heading !== undefined;
    this.open = undefined;
    this.heading = undefined;
    this.isForConstants = false;
    return wasOpen;
  }

  protected beginText(): void {
    if (this.open) this.limitDump(this.open.start);
  }

  protected line(start: number, end: number): void {
    const { text, open, followsBlock } = this;
    const first = text.charCodeAt(start);
    this.followsBlock =
      text.charCodeAt(start + END_OF_BLOCK.length - 1) === CLOSE && text.startsWith(END_OF_BLOCK, start);
    if (!open && text.startsWith(FIRST_BLOCK, start)) this.passedOver(this.lineNumber);
    if (first === SPACE || start === end) return;
    // The template of an `asm!` may have a brace in the first column, too.
    if (open && first === CLOSE && followsBlock) {
      this.close(open, end);
      return;
    }
    const line = text.slice(start, end).trimEnd();
    const heading = HEADING.exec(line);
    if (heading) {
      if (this.abandon()) this.interrupted();
      this.heading = {
        name: decode(heading[1]),
        side: decode(heading[2]),
        pass: decode(heading[3]),
        line: this.lineNumber,
      };
    } else if (line === '// MIR FOR CTFE') this.isForConstants = true;
    else if (SIGNATURE.test(line)) {
      if (open && this.abandon()) this.interrupted();
      this.open = { start: this.base + start, line: this.lineNumber };
    } else if (!open && ONE_LINE.test(line)) this.close({ start: this.base + start, line: this.lineNumber }, end);
  }

  private close({ start, line }: Beginning, end: number): void {
    const { heading, isForConstants } = this;
    this.abandon();
    this.found({ range: { start, end: this.base + end }, line: heading?.line ?? line, heading, isForConstants });
  }
}
