import { type BodyKind, Role } from '../../ir/body.js';
import { excerpt } from '../../ir/problems.js';
import { DEFAULT_TRAITS, type Traits } from '../../ir/state.js';
import type { Complain } from '../snapshots/parser.js';
import { Naming, type OpenBody, type Shapes, type Snapshot, SnapshotBuilder } from '../snapshots/snapshot.js';
import { HOLE, takeNames, withoutComment } from './lexical.js';
import { INTERLEAVED } from './modules.js';
import { type Reading, type Syntax, Templates } from './templates.js';

const IN_SSA: Traits = { ...DEFAULT_TRAITS, language: 'Machine IR', indent: '  ', phiBlockFirst: false };
const OUT_OF_SSA: Traits = { ...IN_SSA, ssa: false, dominance: false };
const NOT_A_REGISTER = /^(?:ir|ir-block|stack|fixed-stack|const|jump-table|subreg)\./;
const FLAGS = '(?:(?:dead|killed|internal|early-clobber|renamable|debug-use|undef) )*';
const DEFINING_OPERAND = new RegExp(`\\b(?:implicit-def|def) ${FLAGS}%$`);
const UNDEFINED_OPERAND = new RegExp(`\\b(?:undef|internal) ${FLAGS}%$`);
const OPCODE = /(?:^|\s)([A-Za-z]\w*[A-Z0-9]\w*|[A-Z]\w*)(?=[\s,]|$)/;

const isBlock = (name: string): boolean => name.startsWith('bb.') && /^bb\.\d/.test(name);
const namingOf = (name: string): Naming => (isBlock(name) ? Naming.Positional : Naming.Real);

function classOf(name: string): string {
  if (name.charCodeAt(0) <= 57) return 'r';
  return isBlock(name) ? 'b' : NOT_A_REGISTER.test(name) ? 't' : 'r';
}

/** `%18.sub_32bit` is the register `18`, and `bb.3.for.body` the block `bb.3`. */
function stem(name: string): string {
  const dot = name.indexOf('.', isBlock(name) ? 3 : 0);
  return dot < 0 || classOf(name) === 't' ? name : name.slice(0, dot);
}

const syntaxOf = (read: (segments: string[], names: readonly string[]) => Reading, marks = 0): Syntax<Reading> => ({
  take: (line, names) => takeNames(line, names, stem).slice(marks),
  read: (holed, names) => read(holed.split(HOLE), names),
  classOf,
});

function readInstruction(segments: string[], names: readonly string[]): Reading {
  const whole = segments.join('');
  const firstLine = whole.split('\n', 1)[0];
  const assigned = /^[^"=]* = /.exec(firstLine)?.[0].length ?? 0;
  const opcode = OPCODE.exec(firstLine.slice(assigned))?.[1] ?? '';
  const kind: BodyKind = opcode === 'PHI' || opcode === 'G_PHI' ? 'phi' : opcode.startsWith('DBG_') ? 'debug' : 'plain';
  let offset = 0;
  let inBundle = false;
  let inMemoryOperand = false;
  const roles = names.map((name, at) => {
    offset += segments[at].length;
    inBundle ||= segments[at].includes('\n');
    // What follows `::` describes memory in terms of the IR, whose values and types are also written with `%`.
    inMemoryOperand =
      (inMemoryOperand && !segments[at].includes('\n')) || / :: [^\n]*$/.test(segments[at].slice(-2000));
    if (inMemoryOperand || classOf(name) === 't') return undefined;
    if (isBlock(name)) return kind === 'phi' ? Role.Incoming : Role.Label;
    // A bundle's first line sums up what the instructions inside it define and use.
    if (inBundle && opcode === 'BUNDLE') return Role.Mention;
    const before = segments[at].slice(-100);
    const assigns = inBundle ? /^[^"=\n]* = /.test(whole.slice(offset, offset + 400)) : offset < assigned;
    if (assigns || DEFINING_OPERAND.test(before)) return Role.Definition;
    return UNDEFINED_OPERAND.test(before) ? Role.Mention : Role.Value;
  });
  return { opcode, kind, roles };
}

function readHeader(_segments: string[], names: readonly string[]): Reading {
  const roleOf = (name: string, at: number): Role | undefined =>
    at === 0 ? Role.Definition : isBlock(name) ? Role.Successor : undefined;
  return { opcode: '', kind: 'plain', roles: names.map(roleOf) };
}

function readPreamble(_segments: string[], names: readonly string[]): Reading {
  const roleOf = (name: string): Role | undefined =>
    isBlock(name) ? Role.Label : classOf(name) === 'r' ? Role.Mention : undefined;
  return { opcode: '', kind: 'plain', roles: names.map(roleOf) };
}

/** Parses a function of Machine IR, from `# Machine code for function` to `# End machine code`. */
export class MachineParser {
  private readonly instructions: Templates;
  private readonly headers: Templates;
  private readonly preambles: Templates;

  constructor(
    private readonly shapes: Shapes,
    private readonly debugInfo: boolean,
  ) {
    this.instructions = new Templates(shapes, debugInfo, syntaxOf(readInstruction));
    this.headers = new Templates(shapes, debugInfo, syntaxOf(readHeader, 1));
    this.preambles = new Templates(shapes, debugInfo, syntaxOf(readPreamble));
  }

  parse(text: string, complain: Complain): Snapshot {
    const builder = new SnapshotBuilder(namingOf);
    // Slot indexes number the lines, so they shift as LLVM's value numbers do.
    const lines = text.replace(/^(?:\d+B)?\t/gm, '').split('\n');
    const last = lines.length - 1;
    let next = 1;
    while (next < last && !isBlock(lines[next])) next++;
    const preamble = lines.slice(0, next).filter((line) => line.trim() !== '');
    const properties = lines[0].slice(lines[0].lastIndexOf(':') + 1).trim();
    const brief: OpenBody = { shape: this.shapes.of('', 'plain', [`machine code (${properties})`]), references: [] };
    const signature = {
      body: this.preambles.parse(preamble.map((line) => line.trimEnd()).join('\n'), builder),
      brief,
      named: true,
    };
    while (next < last) {
      const raw = lines[next++];
      let line = withoutComment(raw).trim();
      if (line === '') continue;
      if (isBlock(raw)) {
        for (; next < last && /^(?:; |\s*(?:successors|liveins):|\s*$)/.test(lines[next]); next++) {
          const more = withoutComment(lines[next]).trimEnd();
          if (more !== '') line += `\n${more}`;
        }
        const { shape, references } = this.headers.parse(`%${line}`, builder, true);
        builder.addBlock(references[0], shape, references);
      } else if (raw.startsWith(' ')) {
        for (let inBundle = line.endsWith(' {'); inBundle && next < last && !isBlock(lines[next]); next++) {
          const more = withoutComment(lines[next])
            .trimEnd()
            .replace(/^ {1,2}/, '');
          if (this.debugInfo || !more.trimStart().startsWith('DBG_')) line += `\n${more}`;
          inBundle = more !== '}';
        }
        if (line.startsWith('DBG_') && !this.debugInfo) continue;
        const { shape, references } = this.instructions.parse(line, builder);
        builder.addInstruction(undefined, shape, references);
      } else {
        complain(
          'unreadable-line',
          `a dump has a line that is not Machine IR, left out: "${excerpt(line)}"; ${INTERLEAVED}`,
        );
      }
    }
    for (const name of builder.duplicates)
      complain('duplicate-name', `a dump defines ${excerpt(name)} twice; ${INTERLEAVED}`);
    return {
      traits: /\bIsSSA\b/.test(properties) ? IN_SSA : OUT_OF_SSA,
      signature,
      blocks: builder.blocks,
      nodes: builder.nodes,
    };
  }
}
