/**
 * The whole life of an instruction: its own history, that of what it came from, and so on back to the first dump.
 *
 * A log records none of these links, so each is inferred. One that rests on weak evidence is a guess, and so is
 * everything that is reached only through it.
 */
import type { AssemblyLine } from '../ir/assembly.js';
import type { Body } from '../ir/body.js';
import { cached } from '../ir/collections.js';
import type { Location } from '../ir/location.js';
import type { Id } from '../ir/names.js';
import type { Timeline } from '../replay/timeline.js';
import type { Touch } from '../replay/touch-index.js';
import { changesTo } from './history.js';
import { type Hit, hitOf, withNote } from './hit.js';
import type { Callees } from './origins/inlined.js';
import { inlinedByLocation, likeliestFirst, likelyOrigins } from './origins/likely.js';
import type { Link } from './origins/origin.js';
import { knownChain } from './origins/origin.js';
import { additionOf, originsOf } from './origins/origins.js';
import { finish } from './work.js';

/** One thing that happened to the instruction, or to an ancestor. */
export interface LifeEntry {
  /** The function that it happened in, which for inlined code is the callee. */
  readonly timeline: Timeline;
  readonly hit: Hit;
  /** Where the instruction came from, if it appears here. */
  readonly links: readonly Link[];
  /** Whether it is reached only through a guess. */
  readonly isGuess: boolean;
}

export interface Life {
  /** Each instruction's entries are together, oldest first, and follow those of its origins. */
  readonly entries: readonly LifeEntry[];
  /** That of the latest version of the instruction, or of an ancestor, that has one. */
  readonly source: { readonly location: Location; readonly isGuess: boolean } | undefined;
}

/** What happened to an instruction up to a step, since it was last added. */
function touchesOf(timeline: Timeline, id: Id, until: number): Touch[] {
  const own = changesTo(timeline, id).filter(({ step, instruction }) => step <= until && instruction?.id === id);
  return own.slice(
    Math.max(
      0,
      own.findLastIndex(({ edit }) => edit.type === 'add'),
    ),
  );
}

/** More would bury the rest of the list. The instruction's own history names them all. */
const MOST_RIVALS = 3;

/** Where the instruction of an entry came from. Of several rivals, the likeliest is first. */
export function* linksAt<Pause>(
  timeline: Timeline,
  hit: Hit,
  callees?: Callees<Pause>,
): Generator<Pause | undefined, Link[], void> {
  const addition = additionOf(timeline, hit);
  if (!addition) return [];
  const origins: Link[] = yield* originsOf(timeline, hit, callees);
  if (origins.length > 0 || hit.role !== 'added') {
    const rivals = likeliestFirst(
      origins.filter(({ among }) => among),
      addition,
      ({ line }) => line,
    );
    const guesses = rivals
      .slice(0, MOST_RIVALS)
      .map((rival) => ({ ...rival, doubt: `one of ${rival.among} at its location` }));
    return [...origins.filter(({ among }) => !among), ...guesses];
  }
  const inlined = callees ? yield* inlinedByLocation(timeline, addition, callees) : [];
  return inlined.length > 0 ? inlined : likelyOrigins(timeline, addition);
}

/** The links to go on through: all that are sure, and the best guess. Rivals mostly have one ancestor anyway. */
function followed(links: readonly Link[]): Link[] {
  const guess = links.find(({ doubt }) => doubt);
  return links.filter((link) => !link.isDeadEnd && (!link.doubt || link === guess));
}

/** Between two dumps, a new instruction in an old one's place looks like a rewrite. It has another line and opcode. */
function mayBeAnother({ edit }: Touch): boolean {
  if (edit.type !== 'update') return false;
  const [was, is] = [edit.before.body, edit.instruction.body];
  const [[from], [to]] = [was, is].map(knownChain);
  return was.opcode !== is.opcode && from !== undefined && to !== undefined && from.line !== to.line;
}

const knownLocation = (body: Body | undefined): Location | undefined => body && knownChain(body)[0];

/** An instruction that many were merged into has a wide tree of ancestors. Beyond these, origins are only named. */
const MOST_ANCESTORS = 24;

class LifeBuilder<Pause> {
  readonly entries: LifeEntry[] = [];
  source: Life['source'];
  private readonly seen = new Set<string>();
  private readonly timelines = new Map<string, Timeline>();
  private readonly callees: Callees<Pause> | undefined;

  constructor(callees: Callees<Pause> | undefined) {
    const { timelines } = this;
    // An origin's ids are valid only in the timeline that it was found in.
    this.callees = callees && {
      functions: callees.functions,
      logsApart: callees.logsApart,
      *read(source) {
        const timeline = yield* callees.read(source);
        timelines.set(timeline.name, timeline);
        return timeline;
      },
    };
  }

  *add(timeline: Timeline, id: Id, until: number, isGuess: boolean): Generator<Pause | undefined, void, void> {
    const key = `${id} ${timeline.name}`;
    if (this.seen.has(key) || this.seen.size === MOST_ANCESTORS) return;
    this.seen.add(key);
    const touches = touchesOf(timeline, id, until);
    const doubted = timeline.source.inferred ? touches.findLastIndex(mayBeAnother) : -1;
    this.locate(timeline, timeline.touches.placed(id, until)?.instruction.body, isGuess);
    for (const [at, { instruction }] of [...touches.entries()].reverse())
      this.locate(timeline, instruction?.body, isGuess || at < doubted);
    const own: LifeEntry[] = [];
    for (const [at, touch] of touches.entries()) {
      const hit = hitOf(timeline, touch, id);
      const links = yield* linksAt(timeline, hit, this.callees);
      const isNoted = at === doubted && links.length === 0;
      const noted = isNoted ? withNote(hit, 'perhaps a new instruction in its place: it is from another line') : hit;
      own.push({ timeline, hit: noted, links, isGuess: isGuess || at < doubted });
      yield;
    }
    for (const entry of own) {
      for (const link of followed(entry.links)) {
        const home = link.kind === 'inlined' ? (this.timelines.get(link.function) as Timeline) : timeline;
        yield* this.add(home, link.line, link.step, entry.isGuess || link.doubt !== undefined);
      }
    }
    this.entries.push(...own);
  }

  private locate({ syntax }: Timeline, body: Body | undefined, isGuess: boolean): void {
    const location = body && syntax.origins?.isPrologue?.(body) ? undefined : knownLocation(body);
    if (location) this.source ??= { location, isGuess };
  }
}

/** The life of the instruction that emitted a line of assembly. If that tie is a guess, so is every entry. */
export function* lifeOf<Pause = void>(
  timeline: Timeline,
  { id, isGuess = false, location }: Pick<AssemblyLine, 'id' | 'isGuess' | 'location'>,
  callees?: Callees<Pause>,
): Generator<Pause | undefined, Life, void> {
  const builder = new LifeBuilder(callees);
  if (id !== undefined) yield* builder.add(timeline, id, timeline.length, isGuess);
  const { entries, source } = builder;
  return { entries, source: location?.line && (isGuess || !source) ? { location, isGuess: false } : source };
}

export interface Ancestor {
  readonly id: Id;
  readonly isGuess: boolean;
}

const knownLinks = new WeakMap<Timeline, Map<Id, readonly Link[]>>();

/** What an instruction of the last state was at a step: itself, or its ancestors in the function. The best is first. */
export function ancestorsAt(timeline: Timeline, id: Id, step: number): Ancestor[] {
  const known = cached(knownLinks, timeline, () => new Map());
  const found: Ancestor[] = [];
  const pending = new Map([[id, { until: timeline.length, isGuess: false }]]);
  for (const [each, { until, isGuess }] of pending) {
    const touches = touchesOf(timeline, each, until);
    const isDoubted = isGuess || touches.some((touch) => touch.step > step && mayBeAnother(touch));
    const [birth] = touches;
    if (timeline.touches.placed(each, step)) found.push({ id: each, isGuess: isDoubted });
    else if (birth && birth.step > step && pending.size < MOST_ANCESTORS) {
      const links = cached(known, each, () => finish(linksAt(timeline, hitOf(timeline, birth, each))));
      for (const { line, step: at, doubt } of followed(links))
        if (!pending.has(line)) pending.set(line, { until: at, isGuess: isDoubted || doubt !== undefined });
    }
  }
  return found;
}
