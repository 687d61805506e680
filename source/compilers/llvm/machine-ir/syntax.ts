/** What queries need to know of the text of Machine IR: its physical registers, and the names that it repeats from IR. */
import { type Body, type Part, Role, roleOf } from '../../../ir/body.js';
import type { Register, RegisterSyntax } from '../../../ir/syntax.js';
import { opcodeOf } from './line.js';

const MASK = /<regmask([^>]*)>|\bCustomRegMask\(([^)]*)\)/;
/** A `.mir` file gives a mask by its name in the target's tables. */
const NAMED_MASK = /, (?:csr_\w+|\w+_regmask)(?=,|$)/;
/** Captures a register, with its flags. Strings and masks are matched only to skip them. */
const REGISTER =
  /"[^"]*"|<regmask[^>]*>|\bCustomRegMask\([^)]*\)|(?<![-\w$.&])((?:(?:implicit-def|implicit|def|dead|killed|internal|early-clobber|renamable|debug-use|undef) )*)(\$[A-Za-z_]\w*)/g;
/** The unwinder, and not the block that threw, sets the registers that are live into these. */
const ENTERED_FROM_OUTSIDE = /\b(?:landing-pad|ehfunclet-entry)\b/;

/** A part as text. The name of a value makes no difference here. */
const textOf = (part: Part): string => (typeof part === 'string' ? part : typeof part === 'number' ? '0' : part.text);

function accessIn(body: Body, row: string, at: number, flags: string): Register['access'] | undefined {
  if (body.opcode === '') {
    if (!row.trimStart().startsWith('liveins:')) return undefined;
    return ENTERED_FROM_OUTSIDE.test(body.parts.map(textOf).join('')) ? 'write' : 'live-in';
  }
  const { resultsEnd, opcode = '' } = opcodeOf(row);
  if (opcode === 'CFI_INSTRUCTION' || opcode.startsWith('DBG_')) return 'mention';
  if (at < resultsEnd || /\bdef /.test(flags)) return 'write';
  return /\b(?:undef|internal|debug-use) /.test(flags) ? 'mention' : 'read';
}

function split(body: Body, language: string): readonly (Part | Register)[] {
  const { parts } = body;
  if (language !== 'Machine IR' || !parts.some((part) => typeof part === 'string' && part.includes('$'))) return parts;
  const rows = parts.map(textOf).join('').split('\n');
  const pieces: (Part | Register)[] = [];
  let [row, column] = [0, 0];
  for (const part of parts) {
    if (typeof part === 'string') {
      let copied = 0;
      for (const { 1: flags, 2: text, index } of part.matchAll(REGISTER)) {
        if (text === undefined || text === '$noreg') continue;
        const at = index + flags.length;
        const access = accessIn(body, rows[row], column + at, flags);
        if (!access) continue;
        if (at > copied) pieces.push(part.slice(copied, at));
        pieces.push({ kind: 'register', text, access });
        copied = at + text.length;
      }
      if (copied < part.length) pieces.push(part.slice(copied));
    } else {
      pieces.push(part);
    }
    if (typeof part === 'object' && part.kind === 'break') [row, column] = [row + 1, 0];
    else column += textOf(part).length;
  }
  return pieces;
}

/** A mask lists the registers that a call preserves, but a dump cuts a long list short. */
function clobbers({ parts }: Body, register: string): 'yes' | 'no' | 'perhaps' {
  for (const part of parts) {
    if (typeof part !== 'string') continue;
    const mask = MASK.exec(part);
    if (mask) {
      const preserved = mask[1] ?? mask[2];
      if (preserved.split(/[ ,]/).includes(register)) return 'no';
      return preserved.endsWith('...') ? 'perhaps' : 'yes';
    }
    if (NAMED_MASK.test(part)) return 'perhaps';
  }
  return 'no';
}

/** The physical registers of Machine IR, as LLVM 7 and later print them. */
export const MACHINE_REGISTERS: RegisterSyntax = { isName: (typed) => /^\$[A-Za-z_]\w*$/.test(typed), split, clobbers };

const NAME = String.raw`(?:"[^"]*"|[-\w$.]+|<badref>)`;
/** After a block's number: `.for.body (align 16):`, or `(%ir-block.7, align 16):` where the IR's block has no name. */
const NAMED_LABEL = /^\..*?(?= \([^()]*\):$|:$)/;
const NUMBERED_LABEL = new RegExp(String.raw`^ \(%ir-block\.${NAME}(?:\)|(, ))`);
const BLOCK_SUFFIX = new RegExp(String.raw`^\.${NAME}`);
const IR_NAME = new RegExp(String.raw`(%ir|%ir-block|%stack\.\d+)\.${NAME}`, 'g');
const BLOCK_ROLES: readonly Role[] = [Role.Successor, Role.Target, Role.Incoming, Role.Label];

/** Machine IR repeats the names of the IR in its labels, its stack slots and its descriptions of memory. */
export function withoutIrNames({ parts, opcode }: Body, language: string): readonly Part[] {
  if (language !== 'Machine IR') return parts;
  return parts.map((part, at) => {
    if (typeof part !== 'string') return part;
    const previous = parts[at - 1];
    let text = part;
    if (typeof previous === 'number' && at === 1 && opcode === '')
      text = text.replace(NAMED_LABEL, '').replace(NUMBERED_LABEL, (_, more?: string) => (more ? ' (' : ''));
    else if (typeof previous === 'number' && BLOCK_ROLES.includes(roleOf(previous)))
      text = text.replace(BLOCK_SUFFIX, '');
    return text.replace(IR_NAME, '$1');
  });
}
