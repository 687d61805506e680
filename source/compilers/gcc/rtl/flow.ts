/** Works out where control goes from each block, beyond the labels that its jump names. */
import { type Exits, splitExits } from '../edges.js';
import type { Insn, RtlBlock } from './listing.js';

/** A delay slot puts a jump inside another instruction. */
export const branches = ({ code, pattern }: Insn): boolean =>
  code === 'jump_insn' || code === 'jump_table_data' || pattern.includes('(jump_insn');

/** While GCC lays out the blocks, there are no barriers to say this. */
function stops({ code, flags, pattern, rest }: Insn): boolean {
  // ARM's jump through a table chooses between that and the default, so neither of its arms is `(pc)`.
  if (code === 'jump_insn') return !/\(if_then_else[\s\S]*\(pc\)|\(asm_operands/.test(pattern);
  if (code === 'call_insn') return flags.includes('/j') || rest.includes('REG_NORETURN');
  return /^ \(trap_if \(const_int 1 /.test(pattern);
}

/** A block is known from dump to dump by the uid of its note. */
export const uidOf = ({ head }: RtlBlock): string => head.at(-1)?.uid ?? '';

export class RtlFlow {
  /** The edges that the last dump with lists stated, by uid. GCC stops listing them for the last few passes. */
  private listed: Map<string, string[]> | undefined;

  exitsOf(blocks: readonly RtlBlock[]): Exits[] {
    const [labels, byUid, positions] = [
      new Map<string, string>(),
      new Map<string, string>(),
      new Map<string, number>(),
    ];
    for (const block of blocks) {
      labels.set(block.head[0]?.uid, block.name);
      byUid.set(uidOf(block), block.name);
      positions.set(block.name, positions.size);
    }
    const exits = blocks.map((block, at): Exits => {
      const next = blocks[at + 1]?.name;
      const jumps = block.insns
        .filter(branches)
        .flatMap(({ pattern }) => [...pattern.matchAll(/\(label_ref\S* (\d+)/g)]);
      const named = new Set(jumps.map(([, uid]) => labels.get(uid)));
      const last = block.insns.findLast(({ code }) => code.endsWith('insn') && code !== 'debug_insn');
      const mayFall = next !== undefined && !block.hasBarrier && !(last && stops(last));
      const carried = this.listed?.get(uidOf(block))?.flatMap((uid) => byUid.get(uid) ?? []) ?? [];
      const guessed = [...carried, ...(block.fallsTo ? [block.fallsTo] : mayFall ? [next] : [])];
      const others = [...new Set(block.successors ?? guessed)].filter(
        (target) => !named.has(target) && positions.has(target),
      );
      return splitExits(others, mayFall ? next : undefined, positions);
    });
    if (blocks[0]?.successors) {
      const uidsOf = ({ stated }: Exits): string[] =>
        stated.map((name) => uidOf(blocks[positions.get(name) as number]));
      this.listed = new Map(blocks.map((block, at) => [uidOf(block), uidsOf(exits[at])]));
    }
    return exits;
  }
}
