/** What queries need to know of LLVM's notation, above all how its passes copy and select instructions. */

import { COMMON_SYNTAX, WORD } from '../../dumps/syntax.js';
import { type Body, Role, roleOf } from '../../ir/body.js';
import type { Pass } from '../../ir/pass.js';
import type { Access, Call, OriginSyntax, Syntax, Word } from '../../ir/syntax.js';
import { llvmEdgeLabels } from './edge-labels.js';
import { machineNoise } from './machine-ir/noise.js';
import { MACHINE_REGISTERS, withoutIrNames } from './machine-ir/syntax.js';

/** Attachments, and the flags and attributes that a pass adds to a copy or drops from it. */
const INCIDENTAL =
  /,? ![-\w.]+|,? align \d+|\b(?:dereferenceable(?:_or_null)?|range|captures|nofpclass)\([^)]*\)|(?<![-\w.$])(?:tail|nsw|nuw|nusw|exact|disjoint|nneg|samesign|inbounds|noundef|nonnull|noalias|readonly|readnone|killed|dead|renamable)(?= )/g;
const NUMBERED = /^v?\d+$/;
const INLINER = /inlin(?!e.?asm)/i;
/** Passes that duplicate code. Block placement is among them, as it does the last tail duplication. */
const CLONER =
  /unroll|rotat|unswitch|thread|tail.?dup|peel|version|distribut|call.?site.?split|irce|clon|block.?placement/i;
/** The passes that end the work on a function before its callers are looked at. */
const ENDS_SIMPLIFICATION = /^Coro(?:Split|AnnotationElide)Pass$/;
const ACCESS = /\b(load|store)\b[^%]*? (?:from|into) %ir\.("[^"]*"|[-\w$.]+)/g;
const SELECTED_BLOCK = /^\.([^\s:]+)|%ir-block\.("[^"]*"|[-\w$.]+)/;

function essence({ parts }: Body): Word[] {
  const words: Word[] = [];
  for (const part of parts) {
    if (typeof part === 'number') {
      if (roleOf(part) !== Role.ImpliedIncoming) words.push(part);
    } else if (typeof part === 'string') {
      for (const [word] of part.replace(INCIDENTAL, '').matchAll(WORD)) if (word !== '%') words.push(word);
    } else if (part.kind === 'link') {
      words.push(part.identity ?? part.text);
    }
  }
  return words;
}

function call(body: Body): Call | undefined {
  if (body.opcode !== 'call' && body.opcode !== 'invoke') return undefined;
  const at = body.parts.findIndex((part) => typeof part === 'object' && part.kind === 'link');
  const callee = body.parts[at];
  const words = essence({ ...body, parts: body.parts.slice(at + 1) });
  if (typeof callee !== 'object' || callee.kind !== 'link' || words[0] !== '(') return undefined;
  const found: Word[] = [];
  let depth = 0;
  for (const [index, word] of words.entries()) {
    if (word === '(' || word === '[' || word === '{') depth++;
    else if (word === ')' || word === ']' || word === '}') depth--;
    if ((depth === 0 && index > 1) || (depth === 1 && word === ',')) found.push(words[index - 1]);
    if (depth === 0) break;
  }
  return { callee: callee.target, arguments: found };
}

/** A copy of `x` is `x.i`, `x.us` or `x.1`; or just `x`. Digits are added to any of them to make it unique. */
function kinship(copy: string, original: string): 'derived' | 'unrelated' | 'unknown' {
  if (NUMBERED.test(copy) || NUMBERED.test(original) || copy.startsWith('"')) return 'unknown';
  if (!copy.startsWith(original)) return 'unrelated';
  const suffix = copy.slice(original.length);
  return suffix.startsWith('.') ? 'derived' : /^\d*$/.test(suffix) ? 'unknown' : 'unrelated';
}

/** The CGSCC inliner works from the callees up, and simplifies each first. Others take the whole module at once. */
function lastBeforeInlining(passes: readonly Pass[], inliner: string): Pass | undefined {
  if (inliner === 'InlinerPass') {
    const last = passes.findLast(({ name }) => ENDS_SIMPLIFICATION.test(name));
    if (last) return last;
  }
  return passes[passes.findIndex(({ name }) => name === inliner) - 1];
}

function selectedBlock({ parts }: Body): string | undefined {
  const found = typeof parts[1] === 'string' ? SELECTED_BLOCK.exec(parts[1]) : null;
  return found?.[1] ?? found?.[2];
}

const accesses = ({ parts }: Body): Access[] =>
  parts.flatMap((part) =>
    typeof part === 'string' ? [...part.matchAll(ACCESS)].map(([, opcode, address]) => ({ opcode, address })) : [],
  );

const LLVM_ORIGINS: OriginSyntax = {
  essence,
  call,
  kinship,
  inlines: (pass) => INLINER.test(pass),
  clones: (pass) => CLONER.test(pass),
  lastBeforeInlining,
  selectedBlock,
  accesses,
  isPrologue: ({ parts }) => parts.some((part) => typeof part === 'string' && /(?:^|\s)frame-setup\s/.test(part)),
};

/** The notation of LLVM, with its rules for registers and for copied instructions. MLIR, Go and Furnace borrow it. */
export const LLVM_LIKE: Syntax = {
  ...COMMON_SYNTAX,
  withoutNames: withoutIrNames,
  noise: machineNoise,
  registers: MACHINE_REGISTERS,
  edgeLabels: llvmEdgeLabels,
  origins: LLVM_ORIGINS,
};
