/** Origins from locations alone, for compilers that give what a pass makes the location of what it was made from. */
import type { Location } from '../../ir/location.js';
import type { Pass } from '../../ir/pass.js';
import type { Timeline } from '../../replay/timeline.js';
import { type Callees, calleeAt, linkedFunction } from './inlined.js';
import { type Code, codeOf, knownChain, type Origin, originAt, type Placed, sameChain } from './origin.js';

/** A location that was carried over from an earlier dump may be out of date. */
function sureChain({ instruction: { body } }: Placed): Location[] {
  return body.location?.carried ? [] : knownChain(body);
}

const locatedAt = (code: Code, chain: readonly Location[]): Placed[] =>
  chain.length === 0 ? [] : code.sequence.filter((placed) => sameChain(sureChain(placed), chain));

const opcodeOf = (placed: Placed | undefined): string | undefined => placed?.instruction.body.opcode;

/** The instruction that had the location of `added`: the only one, or the only one of them that the pass rewrote. */
export function madeFrom(timeline: Timeline, added: Placed, before: Code, after: Code): Origin | undefined {
  const all = locatedAt(before, sureChain(added));
  const rewritten = all.filter((placed) => opcodeOf(after.lines.get(placed.instruction.id)) !== opcodeOf(placed));
  const [original, rival] = all.length === 1 ? all : rewritten;
  if (!original || rival) return undefined;
  // One that is gone, with a single one in its place, was rather rewritten than copied.
  const copies = locatedAt(after, sureChain(added)).filter((placed) => opcodeOf(placed) === opcodeOf(original));
  const isCopy = all.length === 1 && opcodeOf(original) === opcodeOf(added) && copies.length > 1;
  const origin = originAt(isCopy ? 'cloned' : 'made', timeline, before.state, original.instruction);
  return all.length > 1 ? { ...origin, among: all.length } : origin;
}

/** The instruction of a callee whose location, followed by that of a call which is gone, is the location of `added`. */
export function* inlinedFrom<Pause>(
  timeline: Timeline,
  pass: Pass,
  [before, after]: readonly [Code, Code],
  added: Placed,
  callees: Callees<Pause>,
): Generator<Pause, Origin | undefined, void> {
  const chain = sureChain(added);
  for (let inner = 1; inner < chain.length; inner++) {
    const calls = locatedAt(before, chain.slice(inner)).filter(
      (call) => opcodeOf(after.lines.get(call.instruction.id)) !== opcodeOf(call),
    );
    const names = calls.flatMap(({ instruction: { body } }) =>
      body.parts.flatMap((part) => (typeof part === 'object' && part.kind === 'link' ? part.target : [])),
    );
    const source = new Set(names).size === 1 ? linkedFunction(callees.functions, names[0], timeline.source) : undefined;
    if (!source) continue;
    const callee = yield* callees.read(source);
    const state = calleeAt(callee, pass, callees.logsApart);
    const there = state ? locatedAt(codeOf(state), chain.slice(0, inner)) : [];
    const originals = there.filter((placed) => opcodeOf(placed) === opcodeOf(added));
    if (state && originals.length === 1) return originAt('inlined', callee, state, originals[0].instruction);
  }
  return undefined;
}
