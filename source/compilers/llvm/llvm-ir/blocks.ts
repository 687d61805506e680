import { Role } from '../../../ir/body.js';
import type { Location } from '../../../ir/location.js';
import {
  NameKind,
  type Node,
  type OpenBody,
  type Shape,
  type Shapes,
  type SnapshotBuilder,
} from '../../../match/snapshot.js';

/** The name of a fragment's first block, if it has no label. No name of LLVM's has a bare parenthesis. */
export const UNLABELLED = '(unlabelled)';

/** The numbers that a function's text defines, and the highest that it mentions. */
function numbersIn(text: string): { defined: Set<number>; highest: number } {
  const defined = new Set<number>();
  let highest = -1;
  for (const [, value, assigned, label] of text.matchAll(/"[^"\n]*"|;.*|%(\d+)(\s*=)?|(?<![-\w$.])(\d+):/g)) {
    if ((value ?? label) === undefined) continue;
    highest = Math.max(highest, Number(value ?? label));
    if (assigned || label) defined.add(Number(value ?? label));
  }
  return { defined, highest };
}

/** Puts labels and instructions into blocks, and gives numbers to the blocks and results that the text leaves unnamed. */
export class BlockWriter {
  private readonly headers: Readonly<Record<'plain' | 'unlabelled', Shape>>;
  /** The latest name that is a number. */
  private numbered: string;
  private numbers: ReturnType<typeof numbersIn> | undefined;
  /** From a `; <label>:4` comment, as LLVM 8 and before print for a block with no name. */
  private commentLabel: string | undefined;
  private isAfterTerminator = false;
  private isAfterGap = false;
  private hasComments = false;
  /** A loop's exit block is printed once for each edge to it. */
  isRepeatedBlock = false;

  /** `entry` is the number of an entry block with no label. A fragment has none, and nothing in it is numbered. */
  constructor(
    private readonly builder: SnapshotBuilder,
    shapes: Shapes,
    private readonly text: string,
    private readonly entry: number | undefined,
  ) {
    const parts = [Role.Definition, ':'];
    this.headers = { plain: shapes.of('', 'plain', parts), unlabelled: shapes.of('', 'unlabelled', parts) };
    this.numbered = String((entry ?? 0) - 1);
  }

  label(name: string): void {
    this.commentLabel = undefined;
    this.begin(name, 'plain');
  }

  /** A blank line, or one that is all comment. */
  gap(comment: string): void {
    this.isAfterGap = true;
    const name = /^; <label>:(\d+|<badref>)/.exec(comment)?.[1];
    if (name !== undefined && this.commentLabel !== undefined) this.label(this.commentLabel);
    if (name !== undefined) this.commentLabel = name;
    else this.hasComments ||= comment !== '';
  }

  /** Opens the block that the next instruction is in, if no label did. */
  prepare(): void {
    if (this.commentLabel !== undefined) this.label(this.commentLabel);
    else if (this.builder.blocks.length === 0) this.begin(String(this.entry ?? UNLABELLED), 'unlabelled');
    else if (this.isAfterTerminator) {
      // LLVM's parser always begins a block here, but in a dump this may be a pass's fault. The signs of a block written
      // by hand are a blank line before it, a comment line anywhere earlier, or a number left free for it.
      const next = this.nextNumber();
      if (next !== undefined && (this.isAfterGap || this.hasComments || next <= (this.numbers?.highest ?? -1)))
        this.begin(String(next), 'plain');
    }
  }

  add({ shape, references }: OpenBody, takesNumber: boolean, location: Location | undefined): void {
    const number = takesNumber ? this.nextNumber() : undefined;
    let node = shape.roles[0] === Role.Definition ? references[0] : undefined;
    if (number !== undefined) node = this.builder.defining(String(number));
    this.builder.addInstruction(node, shape, references).location = location;
    if (node) this.count(node);
    this.isAfterTerminator = shape.kind === 'terminator';
    this.isAfterGap = false;
  }

  /** Ends the function. */
  finish(): void {
    if (this.commentLabel !== undefined) this.label(this.commentLabel);
  }

  private begin(name: string, kind: 'plain' | 'unlabelled'): void {
    this.isAfterTerminator = false;
    this.isRepeatedBlock = this.entry === undefined && this.builder.named(name).kind === 'block';
    if (this.isRepeatedBlock) return;
    const block = this.builder.defining(name);
    this.builder.addBlock(block, this.headers[kind], [block]);
    this.count(block);
  }

  private count({ name, nameKind }: Node): void {
    if (nameKind === NameKind.Positional) this.numbered = name as string;
  }

  /** Undefined if the text gives that number to something else. */
  private nextNumber(): number | undefined {
    if (this.entry === undefined) return undefined;
    this.numbers ??= numbersIn(this.text);
    const next = Number(this.numbered) + 1;
    return this.numbers.defined.has(next) ? undefined : next;
  }
}
