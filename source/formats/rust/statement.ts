import { aside, type BodyKind, LINE_BREAK, link, type Part, Role } from '../../ir/body.js';
import type { Declarations } from './declarations.js';
import { outsideBrackets, withoutGenerics } from './paths.js';

/** The name of the function or constant that a path stands for, if the input has it. */
export type Resolve = (path: string) => string | undefined;

export interface Statement {
  readonly opcode: string;
  readonly kind: BodyKind;
  readonly parts: readonly Part[];
  /** The locals and blocks that it names, in order. */
  readonly names: readonly string[];
}

/** A stretch of a statement that is more than text. */
interface Piece {
  readonly start: number;
  readonly end: number;
  readonly part: Part;
}

/** An `asm!` prints its template as it is, quotes and all. */
const LITERAL = /(?<=^asm!\()".*"|"[^"\\]*(?:\\.[^"\\]*)*"|'(?:[^'\\]|\\.[^']{0,8})'/gsu;
/** Not a field that is called `_0`, nor a part of a path. */
const LOCAL = /(?<![\w:./@#'])_\d+(?![\w/]|::|: (?:move|copy|const) )/g;
const EDGES = / -> (?:bb\d+|\[[^[\]]*\]|unwind [\w()]+);$/;
/** What comes before a local that is written to, whole or in part. `(*_1) = …` only reads `_1`. */
const DESTINATION = /^(?:discriminant\(|Deinit\()?\(*$/;
const ASM_OUTPUT = /(?:=> |\b(?:late)?out\([^()]*\) )\(*$/;
const CONSTANT = /(?<=\bconst )[A-Za-z_][\w:{}#]*(?:\[\d+\])?/g;
/** The terminators that may have one edge, with no label, that is no unwind edge. A call that never returns has one that is. */
const JUMPS = new Set(['goto', 'switchInt', 'yield']);
const TERMINATORS = new Set(
  `goto switchInt yield return resume abort terminate unreachable drop assert asm falseEdge falseUnwind coroutine_drop
  generator_drop tailcall`.split(/\s+/),
);

function edgesIn(tail: string, offset: number, opcode: string): Piece[] {
  return [...tail.matchAll(/(?:(\w+): )?(bb\d+)/g)].map(({ 0: whole, 1: label, 2: block, index }) => {
    const unwinds = label === undefined ? !JUMPS.has(opcode) : label === 'unwind';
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

/** Reads a statement or a terminator, without its comment. */
export function readStatement(text: string, declarations: Declarations, resolve: Resolve): Statement {
  const code = /["']/.test(text) ? text.replace(LITERAL, (literal) => '"'.repeat(literal.length)) : text;
  const isDebug = code.startsWith('//');
  const equals = /^[(_]|^discriminant\(/.test(code) ? outsideBrackets(code, / = /y) : code.length;
  const assigns = equals < code.length;
  const start = assigns ? equals + ' = '.length : 0;
  const word = /\w+/.exec(code.slice(start, start + 40))?.[0] ?? '';
  const edges = EDGES.exec(code);
  const isCall = assigns && edges !== null && word !== 'yield';
  const opcode = isCall ? 'call' : assigns && !edges ? '=' : word;
  const pieces = [
    ...(edges ? edgesIn(edges[0], edges.index, opcode) : []),
    ...linksIn(code, isCall ? start : opcode === 'tailcall' ? 'tailcall '.length : undefined, resolve),
  ];
  let type: string | undefined;
  let isFirst = true;
  for (const { 0: local, index } of code.matchAll(LOCAL)) {
    const declared = declarations.locals.get(local);
    if (!declared) continue;
    const end = index + local.length;
    const writes =
      opcode === 'asm'
        ? ASM_OUTPUT.test(code.slice(0, index))
        : isFirst && (assigns || opcode === 'Deinit') && DESTINATION.test(code.slice(0, index));
    const isMention = isDebug || opcode === 'StorageLive' || opcode === 'StorageDead';
    pieces.push({ start: index, end, part: writes ? Role.Definition : isMention ? Role.Mention : Role.Value });
    isFirst = false;
    if (index === 0 && end === equals) type = declared.type;
    const place = declarations.places
      .get(local)
      ?.find(({ before, after }) => code.endsWith(before, index) && code.startsWith(after, end));
    const name = declarations.nameOf(local);
    if (name) pieces.push({ start: end, end, part: aside(`{${name}}`) });
    else if (place)
      pieces.push({ start: end + place.after.length, end: end + place.after.length, part: aside(`{${place.name}}`) });
  }
  const kind = isDebug ? 'debug' : edges || TERMINATORS.has(opcode) ? 'terminator' : 'plain';
  const { parts, names } = assemble(text, pieces);
  return { opcode, kind, parts: type === undefined ? parts : [...parts, aside(` // ${type}`)], names };
}

function assemble(text: string, pieces: Piece[]): Pick<Statement, 'parts' | 'names'> {
  const [parts, names]: [Part[], string[]] = [[], []];
  let done = 0;
  const addText = (end: number): void => {
    if (end === done) return;
    for (const [at, line] of text.slice(done, end).split('\n').entries())
      parts.push(...(at > 0 ? [LINE_BREAK, line] : [line]));
  };
  for (const { start, end, part } of pieces.sort((a, b) => a.start - b.start || a.end - b.end)) {
    if (start < done) continue;
    addText(start);
    parts.push(part);
    if (typeof part === 'number') names.push(text.slice(start, end));
    done = end;
  }
  addText(text.length);
  return { parts, names };
}
