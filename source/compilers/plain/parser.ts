import type { FunctionFormat } from '../../dumps/logged-function.js';
import type { Parser } from '../../dumps/parser.js';
import { COMMON_SYNTAX } from '../../dumps/syntax.js';
import { DEFAULT_TRAITS, type Traits } from '../../ir/state.js';
import { NameKind, Shapes, type Snapshot, SnapshotBuilder } from '../../match/snapshot.js';
import { withoutMargin } from './dump-text.js';

const TRAITS: Traits = {
  ...DEFAULT_TRAITS,
  language: 'plain text',
  linesOnly: true,
  sigil: '',
  indent: '',
  ssa: false,
  dominance: false,
};

/** Reads a dump as lines. Blank lines at its ends, and blanks at the ends of its lines, are left out. */
export class LineParser implements Parser {
  constructor(
    private readonly shapes: Shapes = new Shapes(),
    private readonly margin: string = '',
  ) {}

  parse(text: string): Snapshot {
    const { shapes } = this;
    const builder = new SnapshotBuilder(() => NameKind.Positional);
    builder.addBlock(builder.create('(text)'), shapes.of('', 'unlabelled', []), []);
    const lines = text.split('\n').map((line) => withoutMargin(line, this.margin).trimEnd());
    for (const line of lines.slice(lines.findIndex(Boolean), lines.findLastIndex(Boolean) + 1))
      builder.addInstruction(undefined, shapes.of('', 'plain', line === '' ? [] : [line]), []);
    const none = { shape: shapes.of('', 'plain', []), references: [] };
    const signature = { body: none, brief: none, named: false };
    return { traits: TRAITS, signature, blocks: builder.blocks, nodes: builder.nodes };
  }
}

/** How to read text that no reader or profile knows. */
export const PLAIN_LINES: FunctionFormat = { syntax: COMMON_SYNTAX, parser: (shapes) => new LineParser(shapes) };
