/** Reads one line of Machine IR: its opcode, and the role of each `%name` in it. */

import { type BodyKind, Role } from '../../../ir/body.js';
import type { Shapes } from '../../../match/snapshot.js';
import { HOLE, takeNames } from '../lexical.js';
import { type LineInfo, type LineSyntax, Templates } from '../templates.js';

const anyOf = (...patterns: string[]): RegExp => new RegExp(`^(?:${patterns.join('|')})$`);

/** The text does not say what an opcode does, so these lists go by how targets name theirs. */
const BRANCH = anyOf(
  // B, Bcc, BEQ, BR_IF, JCC_1, J2_jumpt, JEQ_ri, with the prefixes of GlobalISel, Thumb, AMDGPU, RISC-V and SPIR-V.
  '(?:G_|t2?|S_C?|Pseudo(?:Long)?|C_|Op)?[BJ].*',
  // Compare and branch: AArch64, Thumb and SystemZ.
  't?CB.*|TBN?Z[WX]|CL?G?[RI]J',
  'GOTO|RJMPk|OpSwitch|ENDLOOP\\d+|t2LoopEnd(?:Dec)?|t2LE(?:Update)?',
);
/** These set up a loop or a later branch, or call a block to learn its address. */
const NOT_A_BRANCH = anyOf('J2_p?loop.*', 't2BF.*', 'G_BLOCK_ADDR', 'BCL.*', 'BAL.*', 'BL', 'BUNDLE');

const BARRIER = anyOf(
  // Jumps.
  '(?:G_|t2?|S_|Pseudo|C_|Op)?(?:B|BA|BR|BRANCH|Branch|J|JG|GOTO|Jump)|R?JMP.*|J2_jumpr?|tBfar|B_MM',
  // Indirect jumps.
  'G_BR(?:JT|INDIRECT)|PseudoBRIND.*|.*BR_(?:JT|TABLE).*|t2?TB[BH]_JT|t?BX|tBRIND|BCTR8?|JR(?:64)?|S_SETPC.*',
  // Returns, tail calls and traps.
  '(?:.*_|[ILEt]|Pseudo|CATCH|CLEANUP|Op)?(?:RET|Return).*|BLR8?|RetRA|PS_jmpret|S_ENDPGM.*',
  '.*(?:TCRETURN|TAILJMP|TAILB).*|PseudoTAIL.*|t?TRAP|UNREACHABLE|(?:RE)?THROW',
);

/** Whether an instruction that names a block may branch to it. An unknown opcode is taken not to. */
const isBranch = (opcode: string): boolean => BRANCH.test(opcode) && !NOT_A_BRANCH.test(opcode);

/** Whether control never falls through an instruction. */
export const isBarrier = (opcode: string): boolean => BARRIER.test(opcode);

const NOT_A_REGISTER = /^(?:ir|ir-block|stack|fixed-stack|const|jump-table|subreg)\./;
const FLAGS = '(?:(?:dead|killed|internal|early-clobber|renamable|debug-use|undef) )*';
/** A register's flags stand before it; up to LLVM 5, after it, as in `%vreg1:sub_8bit<def,dead>`. */
const DEFINING_OPERAND = new RegExp(`\\b(?:implicit-def|def) ${FLAGS}%$`);
const UNDEFINED_OPERAND = new RegExp(`\\b(?:undef|internal) ${FLAGS}%$`);
const OLD_DEFINING_OPERAND = /^(?::\w+)?<(?:[-\w]+,)*(?:imp-)?def\b/;
const OLD_UNDEFINED_OPERAND = /^(?::\w+)?<(?:[-\w]+,)*(?:undef|internal)\b/;
const RESULTS = /^[ *]*(?:(?:[a-z][-a-z]* )*[%$_][^"=]* = )?/;
/** After the instruction's flags. Any flag is known by the opcode in capitals after it; the usual ones also by name. */
const OPCODE =
  /^(?:(?:frame-\w+|n(?:nan|inf|sz|uw|sw|neg|usw)|no(?:fpexcept|merge|convergent)|arcp|contract|afn|reassoc|exact|unpredictable|disjoint|samesign|inbounds) |[a-z][-a-z]* (?=[A-Z][A-Z_\d]))*([A-Za-z_]\w*)(?=[\s,]|$)/;
/** What looks like an opcode, but begins a sentence or an instruction of LLVM IR. */
const PROSE =
  /^(?:\w+ \w+:|[A-Za-z][a-z]* (?!(?:implicit|def|killed|dead|undef|renamable|internal)\b)[a-z][a-z\d]*(?:[ ,.]|$))/;

export const isBlock = (name: string): boolean => name.charCodeAt(0) > 57 && /^(?:bb\.|BB#)\d/.test(name);

/** `r` for a virtual register, `b` for a block, and `t` for what stays text. */
function classOf(name: string): string {
  if (name.charCodeAt(0) <= 57) return 'r';
  return isBlock(name) ? 'b' : NOT_A_REGISTER.test(name) ? 't' : 'r';
}

/** `%18.sub_32bit` is the register `18`, and `bb.3.for.body` the block `bb.3`. */
function stem(name: string): string {
  const dot = name.indexOf('.', isBlock(name) ? 3 : 0);
  return dot < 0 || classOf(name) === 't' ? name : name.slice(0, dot);
}

type Take = LineSyntax<LineInfo>['take'];

const takeCurrent: Take = (line, names) => takeNames(line, names, stem);

/** Up to LLVM 6 a physical register has a `%` too, and up to LLVM 5 a block has none. */
const takeOld: Take = (line, names) =>
  line.replace(/"[^"]*"|(?<=%)((?:vreg|bb\.)?\d+|reg\d{4,})\b|\b(BB#\d+)/g, (whole, name?: string, block?: string) => {
    if ((name ?? block) === undefined) return whole;
    names.push(whole);
    return HOLE;
  });

/** One instruction, which may be a row of a bundle: where its results end, and its opcode if it has one. */
export function opcodeOf(row: string): { resultsEnd: number; opcode: string | undefined } {
  const resultsEnd = (RESULTS.exec(row) as string[])[0].length;
  const rest = row.slice(resultsEnd);
  const found = OPCODE.exec(rest);
  return {
    resultsEnd,
    opcode: found && !PROSE.test(rest.slice(found[0].length - found[1].length)) ? found[1] : undefined,
  };
}

function readInstruction(holed: string, names: readonly string[]): LineInfo {
  const rows = holed.split('\n');
  const { opcode = '' } = opcodeOf(rows[0]);
  const kind: BodyKind = opcode === 'PHI' || opcode === 'G_PHI' ? 'phi' : opcode.startsWith('DBG_') ? 'debug' : 'plain';
  const roles: (Role | undefined)[] = [];
  rows.forEach((row, index) => {
    const { resultsEnd, opcode: own = '' } = opcodeOf(row);
    // What follows `::` describes memory in terms of the IR, whose values and types are also written with `%`.
    const memory = row.lastIndexOf(' :: ');
    const roleAt = (at: number, name: string): Role | undefined => {
      if ((memory >= 0 && at > memory) || classOf(name) === 't') return undefined;
      if (isBlock(name)) return kind === 'phi' ? Role.Incoming : isBranch(own) ? Role.Target : Role.Label;
      // A bundle's first line sums up what the instructions inside it define and use.
      if (index > 0 && opcode === 'BUNDLE') return Role.Mention;
      // SPIR-V names a block by a register that is only defined when the block is emitted.
      if (own === 'OpName') return Role.Mention;
      // No run of flags is longer than this.
      const [before, after] = [row.slice(Math.max(0, at - 100), at), row.slice(at + 1, at + 100)];
      if (at < resultsEnd || DEFINING_OPERAND.test(before) || OLD_DEFINING_OPERAND.test(after)) return Role.Definition;
      return UNDEFINED_OPERAND.test(before) || OLD_UNDEFINED_OPERAND.test(after) ? Role.Mention : Role.Value;
    };
    for (let at = row.indexOf(HOLE); at >= 0; at = row.indexOf(HOLE, at + 1))
      roles.push(roleAt(at, names[roles.length]));
  });
  return { opcode, kind, roles };
}

function readHeader(_holed: string, names: readonly string[]): LineInfo {
  const roleOfName = (name: string, at: number): Role | undefined =>
    at === 0 ? Role.Definition : isBlock(name) ? Role.Successor : undefined;
  return { opcode: '', kind: 'plain', roles: names.map(roleOfName) };
}

function readPreamble(_holed: string, names: readonly string[]): LineInfo {
  const roleOfName = (name: string): Role | undefined =>
    isBlock(name) ? Role.Label : classOf(name) === 'r' ? Role.Mention : undefined;
  return { opcode: '', kind: 'plain', roles: names.map(roleOfName) };
}

/** A header's first line has the name of a block of the IR, unquoted, so nothing after the number is looked into. */
const takeHeader =
  (take: Take): Take =>
  (header, names) => {
    const [name] = /^(?:bb\.|BB#)\d+/.exec(header) as string[];
    names.push(name);
    const lineEnd = header.indexOf('\n');
    if (lineEnd < 0) return HOLE + header.slice(name.length);
    return HOLE + header.slice(name.length, lineEnd) + take(header.slice(lineEnd), names);
  };

export type MachineTemplates = Record<'instruction' | 'header' | 'preamble', Templates>;

/** How each kind of line is read; with `isOld`, as LLVM 6 and before print it. */
export function machineTemplates(isOld: boolean, shapes: Shapes, debugInfo: boolean): MachineTemplates {
  const take = isOld ? takeOld : takeCurrent;
  return {
    instruction: new Templates(shapes, debugInfo, { take, read: readInstruction, classOf }),
    header: new Templates(shapes, debugInfo, { take: takeHeader(take), read: readHeader, classOf }),
    preamble: new Templates(shapes, debugInfo, { take, read: readPreamble, classOf }),
  };
}
