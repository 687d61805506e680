import { isElision, Omissions } from '../../../dumps/omissions.js';
import type { Complain } from '../../../dumps/parser.js';
import { DEFAULT_TRAITS, type Traits } from '../../../ir/state.js';
import { NameKind, type Shapes, type Snapshot, SnapshotBuilder } from '../../../match/snapshot.js';
import type { Definitions } from '../definitions.js';
import { BAD_REFERENCE, globalName, takeNames, withoutBlockComments } from '../lexical.js';
import type { Locator } from '../locations.js';
import { Templates } from '../templates.js';
import { BlockWriter, UNLABELLED } from './blocks.js';
import { type Entries, freeEntries, printedEntries } from './layout.js';
import { type InstructionInfo, isDebugRecord, readInstruction } from './line.js';
import { type FunctionText, parseDefine, splitFunction } from './signature.js';

const WHOLE: Traits = {
  ...DEFAULT_TRAITS,
  language: 'LLVM IR',
  indent: '  ',
  braces: true,
  terminators: true,
  returnsOnFirstEdge: 'invoke',
  phiBlockFirst: false,
  phiPerEdge: true,
};
const INCOMPLETE: Traits = { ...WHOLE, partial: true };
const FRAGMENT: Traits = { ...INCOMPLETE, language: 'part of LLVM IR', braces: false };
const LABEL = /^("[^"]*"|[-\w$.]+|<badref>):$/;

function nameKindOf(name: string): NameKind {
  if (name === BAD_REFERENCE) return NameKind.Placeholder;
  return name.charCodeAt(0) <= 57 && (/^\d+$/.test(name) || name === UNLABELLED) ? NameKind.Positional : NameKind.Real;
}

/** `%a`, `%"a"` and `%"\61"` are one name. `%"1"` is a name too, and not the number. */
function identityOf(name: string): string {
  if (name[0] !== '"') return name;
  const plain = name.replace(/\\[0-7][0-9A-Fa-f]|\\\\/g, (escaped) => globalName(`"${escaped}"`));
  return /^"[-a-zA-Z$._][-\w$.]*"$/.test(plain) ? plain.slice(1, -1) : plain;
}

/** Parses LLVM IR: a function from `define` to its closing brace, or blocks or instructions with no function around them. */
export class IrParser {
  private readonly templates: Templates<InstructionInfo>;

  constructor(
    private readonly shapes: Shapes,
    name: string,
    private readonly debugInfo: boolean,
    private readonly locator: Locator,
  ) {
    this.templates = new Templates(shapes, debugInfo, {
      take: takeNames,
      read: (holed) => readInstruction(holed, name),
    });
  }

  parse(text: string, complain: Complain, definitions: Definitions | undefined): Snapshot {
    const omissions = new Omissions('LLVM IR', complain);
    const parts = splitFunction(withoutBlockComments(text));
    const lines = parts.body.replaceAll('Printing <null> block', '').split('\n');
    const snapshot = this.build(parts, printedEntries(lines, parts.body.includes('!dbg')), omissions, definitions);
    if (snapshot) return snapshot;
    const entries = freeEntries(lines, (line) => omissions.unreadable(line));
    return this.build(parts, entries, omissions, definitions, true) as Snapshot;
  }

  /** Unless the entries are `trusted`, returns undefined at the first that is not one whole instruction. */
  private build(
    parts: FunctionText,
    { texts, comments }: Entries,
    omissions: Omissions,
    definitions: Definitions | undefined,
    trusted = false,
  ): Snapshot | undefined {
    const builder = new SnapshotBuilder(nameKindOf, identityOf);
    const { signature, entry } = parseDefine(parts, this.shapes, builder, this.debugInfo, definitions);
    const blocks = new BlockWriter(builder, this.shapes, parts.body, entry);
    const hasLocations = parts.body.includes('!dbg') || (this.debugInfo && parts.body.includes('#dbg_'));
    for (let at = 0; at < texts.length; at++) {
      const text = texts[at];
      if (text.endsWith(':') && LABEL.test(text)) {
        blocks.label(text.slice(0, -1));
      } else if (text === '' || text[0] === ';') {
        if (text !== '' && isElision(text)) omissions.elided();
        else blocks.gap(text);
      } else if (this.debugInfo || !isDebugRecord(text)) {
        if (text[0] === 'u' && /^uselistorder\s[^=]*\}$/.test(text)) continue;
        if (trusted && isElision(text)) {
          omissions.elided();
          continue;
        }
        blocks.prepare();
        if (blocks.isRepeatedBlock) continue;
        const instruction = this.templates.parse(text, builder, true, definitions);
        if (!instruction.info.isWhole && !trusted) return undefined;
        const location = hasLocations ? this.locator.ofIr(text, comments[at], definitions) : undefined;
        blocks.add(instruction, instruction.info.takesNumber, location);
      }
    }
    blocks.finish();
    if (parts.unreadable !== undefined) omissions.unreadable(parts.unreadable);
    for (const name of builder.duplicates) if (name !== BAD_REFERENCE) omissions.duplicate(`%${name}`);
    const incomplete = omissions.reason;
    const traits = parts.define === undefined ? FRAGMENT : incomplete ? INCOMPLETE : WHOLE;
    return { traits, signature, blocks: builder.blocks, nodes: builder.nodes, incomplete };
  }
}
