/** Finds the locals, blocks and callees that a MIR statement refers to, and which locals it writes. */

import { LineBuilder } from '../../dumps/line-builder.js';
import { COMMON_SYNTAX } from '../../dumps/syntax.js';
import { aside, link, type Part, Role } from '../../ir/body.js';
import type { Syntax } from '../../ir/syntax.js';
import type { OpenBody, Shapes, SnapshotBuilder } from '../../match/snapshot.js';
import type { Declarations } from './declarations.js';
import { mirEdgeLabels } from './edge-labels.js';
import { outsideBrackets, withoutGenerics } from './paths.js';

/** The name of the function or constant that a path stands for, if the input has it. */
export type Resolve = (path: string) => string | undefined;

/** What the statements of one dump refer to. */
interface Scope {
  readonly builder: SnapshotBuilder;
  readonly shapes: Shapes;
  readonly declarations: Declarations;
  readonly resolve: Resolve;
}

/** Where a statement stands. */
interface Position {
  /** Whether it ends its block. */
  readonly isLast: boolean;
  /** Whether an edge to `block` goes from normal code into cleanup code, which only unwinding does. */
  entersCleanup(block: string): boolean;
}

/** A range of a statement's text that is a reference, a link or an aside. */
interface Piece {
  readonly start: number;
  readonly end: number;
  readonly part: Part;
}

/** An `asm!` prints its template as it is, quotes and all. */
const LITERAL = /(?<=^asm!\()".*"|"[^"\\]*(?:\\.[^"\\]*)*"|'(?:[^'\\]|\\.[^']{0,8})'/gsu;
/** A local such as `_3`, but not a field called `_0`, nor a part of a path. */
const LOCAL = /(?<![\w:./@#'])_\d+(?![\w/]|::|: (?:move|copy|const) )/g;
const EDGES = / -> (?:bb\d+|\[[^[\]]*\]|unwind [\w()]+);$/;
/** What comes before a local that is written to, whole or in part. `(*_1) = …` only reads `_1`. */
const DESTINATION = /^(?:discriminant\(|Deinit\(|replace\()?\(*$/;
const ASM_OUTPUT = /(?:=> |\b(?:late)?out\([^()]*\) )\(*$/;
const CONSTANT = /(?<=\bconst )[A-Za-z_][\w:{}#]*(?:\[\d+\])?/g;
/** Operators, constructors, and the statements and terminators that are written like calls. */
const NO_CALLEE =
  /(?:^|::)[A-Z]\w*$|^(?:discriminant|drop|replace|assert|assume|switchInt|yield|terminate|tailcall .*)$/;
const TERMINATORS = new Set(
  `goto switchInt yield return resume abort terminate unreachable drop replace assert asm falseEdge falseUnwind coroutine_drop
  generator_drop tailcall`.split(/\s+/),
);

/** A single edge has no label. It is the call's return edge, or the unwind edge of a call that never returns. */
function edgesIn(tail: string, offset: number, { entersCleanup }: Position): Piece[] {
  return [...tail.matchAll(/(?:(\w+): )?(bb\d+)/g)].map(({ 0: whole, 1: label, 2: block, index }) => {
    const unwinds = label === undefined ? entersCleanup(block) : label === 'unwind';
    const end = offset + index + whole.length;
    return { start: end - block.length, end, part: unwinds ? Role.Unwind : Role.Successor };
  });
}

function linksIn(code: string, calleeAt: number | undefined, resolve: Resolve): Piece[] {
  const links = [...code.matchAll(CONSTANT)].flatMap(({ 0: path, index }): Piece | [] => {
    const target = resolve(path);
    return target === undefined ? [] : { start: index, end: index + path.length, part: link(path, target) };
  });
  if (calleeAt === undefined || /^(?:move|copy|const) /.test(code.slice(calleeAt, calleeAt + 'const '.length)))
    return links;
  const end = outsideBrackets(code, /\(/y, calleeAt);
  const callee = code.slice(calleeAt, end);
  return [{ start: calleeAt, end, part: link(callee, resolve(callee) ?? withoutGenerics(callee)) }, ...links];
}

/**
 * Whether the last line of a block is a call that never returns. In older releases such a call has no arrow unless it
 * unwinds to a block, and before rustc 1.63 no destination.
 */
function isDivergingCall(value: string, type: string | undefined): boolean {
  const opening = outsideBrackets(value, /(?<=[\w>)])\(/y);
  if (outsideBrackets(value, /\)/y, opening + 1) !== value.length - 1) return false;
  const callee = withoutGenerics(value.slice(0, opening));
  return type === '!' || !NO_CALLEE.test(callee);
}

/** Reads a statement or a terminator, without its comment. */
export function readStatement(text: string, position: Position, scope: Scope): OpenBody {
  const { declarations, resolve } = scope;
  const code = /["']/.test(text) ? text.replace(LITERAL, (literal) => '"'.repeat(literal.length)) : text;
  const isDebug = code.startsWith('//');
  const equals = /^[(_]|^discriminant\(/.test(code) ? outsideBrackets(code, / = /y) : code.length;
  const assigns = equals < code.length;
  const start = assigns ? equals + ' = '.length : 0;
  const word = /\w+/.exec(code.slice(start, start + 40))?.[0] ?? '';
  const edges = EDGES.exec(code);
  const type = assigns ? declarations.locals.get(code.slice(0, equals))?.type : undefined;
  const isCall =
    assigns && edges
      ? word !== 'yield'
      : position.isLast && !isDebug && isDivergingCall(code.slice(start, edges?.index ?? -1), type);
  const opcode = isCall ? 'call' : assigns && !edges ? '=' : word;
  const pieces = [
    ...(edges ? edgesIn(edges[0], edges.index, position) : []),
    ...linksIn(code, isCall ? start : opcode === 'tailcall' ? 'tailcall '.length : undefined, resolve),
  ];
  let isFirst = true;
  for (const { 0: local, index } of code.matchAll(LOCAL)) {
    if (!declarations.locals.has(local)) continue;
    const end = index + local.length;
    const writes =
      opcode === 'asm'
        ? ASM_OUTPUT.test(code.slice(0, index))
        : isFirst && (assigns || opcode === 'Deinit' || opcode === 'replace') && DESTINATION.test(code.slice(0, index));
    const isMention = isDebug || opcode === 'StorageLive' || opcode === 'StorageDead';
    pieces.push({ start: index, end, part: writes ? Role.Definition : isMention ? Role.Mention : Role.Value });
    isFirst = false;
    const place = declarations.places
      .get(local)
      ?.find(({ before, after }) => code.endsWith(before, index) && code.startsWith(after, end));
    const name = declarations.nameOf(local);
    if (name) pieces.push({ start: end, end, part: aside(`{${name}}`) });
    else if (place)
      pieces.push({ start: end + place.after.length, end: end + place.after.length, part: aside(`{${place.name}}`) });
  }
  const kind = isDebug ? 'debug' : edges || isCall || TERMINATORS.has(opcode) ? 'terminator' : 'plain';
  const line = assemble(text, pieces, scope.builder);
  if (type !== undefined) line.aside(` // ${type}`);
  return line.finish(scope.shapes, opcode, kind);
}

function assemble(text: string, pieces: Piece[], builder: SnapshotBuilder): LineBuilder {
  const line = new LineBuilder();
  let done = 0;
  for (const { start, end, part } of pieces.sort((a, b) => a.start - b.start || a.end - b.end)) {
    if (start < done) continue;
    line.text(text.slice(done, start));
    if (typeof part === 'number') line.refer(builder.named(text.slice(start, end)), part);
    else line.add(part);
    done = end;
  }
  return line.text(text.slice(done));
}

/**
 * The span of a closure or an `impl`, and the number of an allocation or a `DefId`. Edits to other functions shift
 * them, so `compare` ignores them.
 */
const SHIFTING = /(?<=\{[a-z -]+@)[^{}]*|(?<=<impl at )[^<>]*|(?<=DefId\()[^\]]*|(?<=\balloc)\d+\b/g;

export const MIR_SYNTAX: Syntax = {
  ...COMMON_SYNTAX,
  edgeLabels: mirEdgeLabels,
  operands: (body) =>
    COMMON_SYNTAX.operands({
      ...body,
      parts: body.parts.map((part) => (typeof part === 'string' ? part.replace(/;$/, '') : part)),
    }),
  bare: (typed) => typed,
  spellings: (name) => [name],
  withoutNames: ({ parts }) =>
    parts.map((part) => {
      if (typeof part === 'string') return part.replace(SHIFTING, '');
      return typeof part === 'object' && part.kind === 'link'
        ? { ...part, text: part.text.replace(SHIFTING, '') }
        : part;
    }),
};
