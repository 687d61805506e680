import { type Body, Role, referenced } from '../../ir/body.js';
import { blocksOf, type Instruction, nameOf, type State } from '../../ir/state.js';
import type { Timeline } from '../../replay/timeline.js';
import type { Code, Placed } from './code.js';
import { type Origin, originAt } from './origin.js';
import { knownChain, sameChain } from './places.js';

/** More instructions than this at one location, as in a large macro, say nothing about any one of them. */
const MOST_AT_ONE_LOCATION = 8;

const linksTo = ({ parts }: Body, name: string): boolean =>
  parts.some((part) => typeof part === 'object' && part.kind === 'link' && part.target === name);

/** The loads and stores that a machine instruction names by their address, where only one has that address. */
function accessed({ body }: Instruction, pool: readonly Instruction[], before: State): Instruction[] {
  return (before.syntax.origins?.accesses(body) ?? []).flatMap(({ opcode, address }) => {
    const found = pool.filter((each) => {
      const last = each.body.opcode === opcode ? referenced(each.body, Role.Value).at(-1) : undefined;
      return last !== undefined && nameOf(before, last) === address;
    });
    return found.length === 1 ? found : [];
  });
}

/** Calls keep their order, so where a function is named as often as it was called, the two go together one by one. */
function called(instruction: Instruction, peers: Instruction[], pool: Instruction[], { syntax }: State): Instruction[] {
  const link = instruction.body.parts.find((part) => typeof part === 'object' && part.kind === 'link');
  if (link?.kind !== 'link') return [];
  const ours = peers.filter(({ body }) => linksTo(body, link.target));
  const theirs = pool.filter(({ body }) => linksTo(body, link.target));
  const areCalls = theirs.every(({ body }) => syntax.origins?.call(body)?.callee === link.target);
  return areCalls && ours.length === theirs.length ? [theirs[ours.indexOf(instruction)]] : [];
}

/** The instructions that a machine instruction stands for: those that it names, and those of its location. */
export function selectedFrom(timeline: Timeline, { instruction, block }: Placed, before: Code, after: Code): Origin[] {
  const { state } = before;
  const blockName = (header: Body): string | undefined => state.syntax.origins?.selectedBlock(header);
  const name = blockName(block.header);
  const source = name === undefined ? undefined : blocksOf(state).find(({ id }) => nameOf(state, id) === name);
  const pool = (source ? [source] : blocksOf(state)).flatMap(({ instructions }) => instructions);
  const peers = blocksOf(after.state).flatMap((each) => (blockName(each.header) === name ? each.instructions : []));
  const named = [...accessed(instruction, pool, state), ...(source ? called(instruction, peers, pool, state) : [])];
  const chain = knownChain(instruction.body);
  const located = pool.filter(
    ({ body }) =>
      chain.length > 0 &&
      body.kind !== 'debug' &&
      (body.kind === 'phi') === (instruction.body.kind === 'phi') &&
      sameChain(knownChain(body), chain) &&
      !named.some((each) => each.body.opcode === body.opcode),
  );
  const originOf = (each: Instruction): Origin => originAt('selected', timeline, state, each);
  // An instruction that it names accounts for its location, if that is the same.
  const isExplained = named.some(({ body }) => sameChain(knownChain(body), chain));
  const others = isExplained || located.length > MOST_AT_ONE_LOCATION ? [] : located;
  return [
    ...others.map((each) => ({ ...originOf(each), ...(others.length > 1 && { among: others.length }) })),
    ...[...new Set(named)].map(originOf),
  ];
}
