import type { Complain, Parser } from '../../dumps/parser.js';
import type { Variable } from '../../dumps/variables.js';
import { aside, type Part, Role } from '../../ir/body.js';
import { excerpt } from '../../ir/problems.js';
import { DEFAULT_TRAITS, type Traits } from '../../ir/state.js';
import { NameKind, type Node, Shapes, type Snapshot, SnapshotBuilder } from '../../match/snapshot.js';
import { Declarations, Locations } from './declarations.js';
import { Numbering } from './numbering.js';
import { outsideBrackets } from './paths.js';
import { type Resolve, readStatement } from './statement.js';

const TRAITS: Traits = {
  ...DEFAULT_TRAITS,
  language: 'Rust MIR',
  sigil: '',
  indent: '    ',
  braces: true,
  ssa: false,
  dominance: false,
  terminators: true,
};

const BLOCK = /^(bb\d+)((?: \(cleanup\))?:) \{$/;
const CLEANUP_BLOCK = /bb\d+(?= \(cleanup\): \{)/g;
/** The comment that `-Zmir-include-spans` appends. Code never ends this way, so a match cannot be inside a string. */
const SPAN_COMMENT = /^\/\/ (?:(?:.* )?scope (\d+) )?at (.*\d|no-location)(?: \(#\d+\))?$/;
const END_OF_ASM = /options\([^()]*\)\)(?: -> [^"]*)?;(?: +\/\/ .*)?$/;
const ARGUMENT = /(?<=\(|, )_\d+(?=: )/g;

function withoutComment(line: string): { code: string; scope: string; span: string } {
  const at = line.endsWith(';') ? -1 : line.lastIndexOf(' // ');
  const comment = at > 0 ? SPAN_COMMENT.exec(line.slice(at + 1)) : null;
  return { code: comment ? line.slice(0, at).trimEnd() : line, scope: comment?.[1] ?? '', span: comment?.[2] ?? '' };
}

const holdsNoCode = (line: string): boolean => line === '' || (line.startsWith('//') && !line.startsWith('// DBG: '));

function endsBlock(lines: readonly string[], at: number): boolean {
  let next = at + 1;
  while (next < lines.length && holdsNoCode(lines[next].trimStart())) next++;
  return lines[next]?.trimStart() === '}';
}

/** Parses the dumps of one body, in order: it follows the locals and blocks from each to the next. */
export class MirParser implements Parser {
  readonly locationAdvice = 'use -Zmir-include-spans=yes';
  private readonly locations = new Locations();
  private readonly variables = new WeakMap<Snapshot, Variable[]>();
  private readonly numbering: Numbering;

  constructor(
    private readonly resolve: Resolve,
    private readonly shapes: Shapes = new Shapes(),
    earlier?: Parser,
  ) {
    this.numbering = earlier instanceof MirParser ? earlier.numbering : new Numbering(shapes);
  }

  variablesOf(snapshot: Snapshot): readonly Variable[] {
    return this.variables.get(snapshot) ?? [];
  }

  parse(text: string, complain: Complain): Snapshot {
    const { shapes, resolve } = this;
    const builder = new SnapshotBuilder(() => NameKind.Permanent);
    const declarations = new Declarations(this.locations);
    const lines = text.split('\n').map((line) => line.trimEnd());
    // A coroutine has what it yields, and its brace, on further lines.
    const headLength = lines[1]?.startsWith('yields ') ? 3 : 1;
    const head = lines.slice(0, headLength).map((line) => line.trim());
    declareArguments(head[0], declarations);
    for (const argument of declarations.locals.keys()) builder.named(argument);
    const cleanups = new Set(text.match(CLEANUP_BLOCK));
    let [isInBlock, isInCleanup] = [false, false];
    const entersCleanup = (block: string): boolean => !isInCleanup && cleanups.has(block);
    for (let at = headLength; at < lines.length; at++) {
      let line = lines[at].trimStart();
      const indent = lines[at].length - line.length;
      if (holdsNoCode(line)) continue;
      if (line.startsWith('asm!('))
        while (!END_OF_ASM.test(lines[at]) && at + 1 < lines.length) line += `\n${lines[++at]}`;
      const { code, scope, span } = withoutComment(line);
      const block = BLOCK.exec(code);
      if (block) {
        const node = builder.defining(block[1]);
        builder.addBlock(node, shapes.of('', 'plain', [Role.Definition, block[2]]), [node]);
        [isInBlock, isInCleanup] = [true, cleanups.has(block[1])];
      } else if (code === '}' && builder.blocks.length > 0) {
        isInBlock = false;
      } else if (isInBlock && code.endsWith(';')) {
        const position = { isLast: endsBlock(lines, at), entersCleanup };
        const { shape, references } = readStatement(code, position, { builder, shapes, declarations, resolve });
        const node = builder.addInstruction(undefined, shape, references);
        if (span !== '') node.location = declarations.locate(scope, span);
      } else if (builder.blocks.length > 0 || !declarations.read(code, indent, span)) {
        complain('unreadable-line', `a dump has a line that is not Rust MIR, left out: "${excerpt(code)}"`);
      }
    }
    for (const name of builder.duplicates) complain('duplicate-name', `a dump defines ${name} twice`);
    const signature = this.signature(head.join(' ').replace(/ \{$/, ''), declarations, builder);
    const snapshot = { traits: TRAITS, signature, blocks: builder.blocks, nodes: builder.nodes };
    this.variables.set(snapshot, this.numbering.follow(declarations, builder.nodes, builder.blocks));
    return snapshot;
  }

  private signature(text: string, declarations: Declarations, builder: SnapshotBuilder): Snapshot['signature'] {
    const isFunction = text.startsWith('fn ');
    const opening = outsideBrackets(text, isFunction ? /\(/y : /: /y);
    const [parts, references]: [Part[], Node[]] = [[], []];
    let done = opening;
    for (const { 0: local, index } of isFunction ? text.matchAll(ARGUMENT) : []) {
      const name = declarations.nameOf(local);
      parts.push(text.slice(done, index), Role.Definition, ...(name ? [aside(`{${name}}`)] : []));
      references.push(builder.named(local));
      done = index + local.length;
    }
    parts.push(text.slice(done));
    const [body, brief] = [[text.slice(0, opening), ...parts], parts].map((each) => ({
      shape: this.shapes.of('', 'plain', each),
      references,
    }));
    return { body, brief, named: true };
  }
}

function declareArguments(signature: string, { locals }: Declarations): void {
  for (const { 0: local, index } of signature.startsWith('fn ') ? signature.matchAll(ARGUMENT) : []) {
    const start = index + `${local}: `.length;
    locals.set(local, { type: signature.slice(start, outsideBrackets(signature, /[,)]/y, start)), span: '' });
  }
}
