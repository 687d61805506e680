import { isElision, type Omissions } from '../../../dumps/omissions.js';
import { isBarrier, opcodeOf } from './line.js';
import { blocksOf, type ListedBlock, type Listing } from './listing.js';

/** A field that is off or empty, as most of the sixty or so that llc writes are. */
const DEFAULT_FIELD = /^\s*\w+:\s+(?:false|''|\[\s*\]|\{\s*\})$/;

const blocksNamedBy = (instruction: string): string[] =>
  instruction.replace(/"[^"]*"| :: .*/g, '').match(/%bb\.\d+/g) ?? [];
const isPhi = (instruction: string): boolean => /^(?:G_)?PHI$/.test(opcodeOf(instruction).opcode ?? '');
const nameOf = ({ header }: ListedBlock): string => `%${/^bb\.\d+/.exec(header)?.[0]}`;

/** On ARM, even a return falls through if it is conditional, which its use of `$cpsr` shows. */
function mayFallThrough({ instructions }: ListedBlock): boolean {
  const rows = instructions.findLast((each) => !each.startsWith('DBG_'))?.split('\n') ?? [];
  return !rows.some((row) => isBarrier(opcodeOf(row).opcode ?? '') && !/\$cpsr\b/.test(row.split('implicit')[0]));
}

/**
 * Gives a block with no `successors:` those that LLVM would: the blocks that it names, and the next if it may fall
 * through. Where the next block has a phi, its incoming blocks decide. A file that llc wrote in full
 * leaves out only empty lists.
 */
function inferSuccessors(blocks: readonly ListedBlock[], isWrittenInFull: boolean): void {
  blocks.forEach((block, at) => {
    if (block.header.includes('\n  successors:')) return;
    const targets = new Set(block.instructions.filter((each) => !isPhi(each)).flatMap(blocksNamedBy));
    const next: ListedBlock | undefined = blocks[at + 1];
    if (next && mayFallThrough(block)) {
      const sources = next.instructions.filter(isPhi).flatMap(blocksNamedBy);
      const falls = sources.length > 0 ? sources.includes(nameOf(block)) : targets.size > 0 || !isWrittenInFull;
      if (falls) targets.add(nameOf(next));
    }
    if (targets.size > 0) block.header = block.header.replace(/\n|$/, `\n  successors: ${[...targets].join(', ')}$&`);
  });
}

/** Cuts up one YAML document of a `.mir` file, from its `name:` line. */
export function listDocument(text: string, debugInfo: boolean, omissions: Omissions): Listing {
  const preamble: string[] = [];
  const body: string[] = [];
  let inBody = false;
  for (const line of text.split('\n').map((each) => each.trimEnd())) {
    const isField = /^[\w-]+\s*:/.test(line);
    if (isField) inBody = /^body\s*:\s*(?:\|[-+\d]*\s*(?:#.*)?)?$/.test(line);
    if (/^\s*(?:#|$)/.test(line) || (isField && inBody)) continue;
    if (inBody) body.push(line);
    else if (!isField && isElision(line)) omissions.elided();
    else if (!isField && !/^[\s-]/.test(line)) omissions.unreadable(line);
    else if (!DEFAULT_FIELD.test(line)) preamble.push(line);
  }
  const blocks = blocksOf(body, debugInfo, omissions);
  inferSuccessors(blocks, /^exposesReturnsTwice: +false/m.test(text) && text.includes('successors:'));
  const isSsa = /^isSSA\s*:\s*(true|false)/m.exec(text)?.[1];
  const code = blocks.flatMap(({ instructions }) => instructions).join('\n');
  return {
    preamble,
    properties: preamble.flatMap((line) => /^(\w+)\s*:\s*true\b/.exec(line)?.[1] ?? []).join(', '),
    blocks,
    isSsa: isSsa === undefined ? undefined : isSsa === 'true',
    // Virtual registers got names when physical ones got their `$`, and a name has a class where it is defined.
    isOld: !/\$\w|%[a-z_]\w*(?::|\()/i.test(code) && /%[a-z]\w*(?![\w.-])/i.test(code),
  };
}
