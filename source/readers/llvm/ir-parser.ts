import { Role } from '../../ir/body.js';
import { excerpt } from '../../ir/problems.js';
import { DEFAULT_TRAITS, type Traits } from '../../ir/state.js';
import type { Complain } from '../snapshots/parser.js';
import { Naming, type Shape, type Shapes, type Snapshot, SnapshotBuilder } from '../snapshots/snapshot.js';
import type { Definitions } from './definitions.js';
import { isDebugRecord, readInstruction } from './ir-line.js';
import { parseDefine } from './ir-signature.js';
import { BAD_REFERENCE, INTERLEAVED, withoutComment } from './lexical.js';
import { Templates } from './templates.js';

const TRAITS: Traits = {
  ...DEFAULT_TRAITS,
  language: 'LLVM IR',
  indent: '  ',
  braces: true,
  terminators: true,
  returnsOnFirstEdge: 'invoke',
  phiBlockFirst: false,
  phiPerEdge: true,
};
const LABEL = /^("[^"]*"|[-\w$.]+|<badref>):$/;
const INSTRUCTION = /^(?:%|<badref>|#dbg_|[a-z_]+(?:[ ,]|$))/;
/** The further lines of `invoke`, `callbr` and `landingpad`. */
const CONTINUATION = /^\s*(?:to label |catch |filter |cleanup(?:,|$))/;

const namingOf = (name: string): Naming =>
  name.charCodeAt(0) <= 57 && /^\d+$/.test(name) ? Naming.Positional : Naming.Real;

/** Parses a function of LLVM IR, from `define` to its closing brace. */
export class IrParser {
  private readonly templates: Templates;
  private readonly label: Shape;
  private readonly noLabel: Shape;

  constructor(
    private readonly shapes: Shapes,
    name: string,
    private readonly debugInfo: boolean,
  ) {
    this.templates = new Templates(shapes, debugInfo, (segments) => readInstruction(segments, name));
    this.label = shapes.of('', 'plain', [Role.Definition, ':']);
    this.noLabel = shapes.of('', 'unlabelled', [Role.Definition, ':']);
  }

  parse(text: string, complain: Complain, definitions: Definitions | undefined): Snapshot {
    const builder = new SnapshotBuilder(namingOf);
    const lines = (text.includes('\n') ? text : text.replace(/ \{ (?!.* \{ )(.*) \}$/, ' {\n$1\n}')).split('\n');
    const attributes = lines[0].startsWith('; Function Attrs:') ? lines.shift()?.trimEnd() : undefined;
    let next = 1;
    let define = withoutComment(lines[0]).trimEnd();
    while (!define.endsWith('{') && next < lines.length - 1) define += ` ${withoutComment(lines[next++]).trim()}`;
    const { signature, entry } = parseDefine(
      define.replace(/ ?\{$/, ''),
      attributes,
      this.shapes,
      builder,
      this.debugInfo,
      definitions,
    );
    const begin = (name: string, shape: Shape): void => {
      const block = builder.defining(name);
      builder.addBlock(block, shape, [block]);
    };
    const last = lines.length - 1;
    while (next < last) {
      let line = withoutComment(lines[next++]).trim();
      if (line === '') continue;
      if (line.charCodeAt(line.length - 1) === 58 && LABEL.test(line)) {
        begin(line.slice(0, -1), this.label);
        continue;
      }
      if (!INSTRUCTION.test(line)) {
        complain(
          'unreadable-line',
          `a dump has a line that is not LLVM IR, left out: "${excerpt(line)}"; ${INTERLEAVED}`,
        );
        continue;
      }
      for (let inList = line.endsWith('['); next < last && (inList || CONTINUATION.test(lines[next])); next++) {
        const more = withoutComment(lines[next]).trimEnd();
        if (LABEL.test(more)) break;
        line += `\n${more.replace(/^ {1,2}/, '')}`;
        inList &&= !more.trimStart().startsWith(']');
      }
      if (!this.debugInfo && isDebugRecord(line)) continue;
      if (builder.blocks.length === 0) begin(entry, this.noLabel);
      const { shape, references } = this.templates.parse(line, builder, true, definitions);
      builder.addInstruction(shape.roles[0] === Role.Definition ? references[0] : undefined, shape, references);
    }
    for (const name of builder.duplicates) {
      if (name !== BAD_REFERENCE) complain('duplicate-name', `a dump defines %${excerpt(name)} twice; ${INTERLEAVED}`);
    }
    return { traits: TRAITS, signature, blocks: builder.blocks, nodes: builder.nodes };
  }
}
