/** What the assembly has to do with the function at the step on screen, in both directions. */

import type { Location } from '../../ir/location.js';
import type { Id } from '../../ir/names.js';
import { type Assembly, tieOf } from '../../queries/assembly.js';
import { type Ancestor, ancestorsAt } from '../../queries/lineage.js';
import { pathOf } from '../../queries/source-line.js';
import { userLinks } from '../../text/assembly.js';
import { cached } from '../shared/view.js';
import { shownState } from './contents.js';
import { cursorItem } from './cursor.js';
import type { SingleState } from './state.js';

/** An ancestor is found by comparing whole states. In a larger function a key would wait, so source lines stand in. */
const MOST_INSTRUCTIONS = 3000;
/** For how many lines of one source line the ancestors are looked up on a key. About a screenful. */
const MOST_LOOKED_UP = 48;

function ancestorsOf(state: SingleState, assembly: Assembly, at: number): Ancestor[] {
  const { timeline, step } = state;
  const line = assembly.lines[at];
  if (line.kind !== 'instruction' || line.id === undefined) return [];
  const isSmall = Math.max(assembly.lines.length, shownState(state).size) <= MOST_INSTRUCTIONS;
  if (!isSmall && !timeline.touches.placed(line.id, step)) return [];
  return ancestorsAt(timeline, line.id, step).map(({ id, isGuess }) => ({
    id,
    isGuess: isGuess || line.isGuess === true,
  }));
}

/** Where a line of assembly puts the cursor: on an instruction, or else on a source line. */
export interface Counterpart {
  readonly instruction?: Ancestor;
  readonly sourceLine?: Location;
  /** Nothing at this step is known to become the line, and it has no source line. */
  readonly isAbsent?: boolean;
}

/** The instruction that a label or a directive stands before, or else after. */
function instructionNear({ lines }: Assembly, at: number): number {
  for (const direction of [1, -1])
    for (let next = at; lines[next]; next += direction) if (tieOf(lines[next])) return next;
  return at;
}

export function counterpartOf(state: SingleState, assembly: Assembly, line: number): Counterpart {
  const at = instructionNear(assembly, line);
  const [ancestor] = ancestorsOf(state, assembly, at);
  if (ancestor) return { instruction: ancestor };
  const location = assembly.locationOf(at);
  if (location) {
    const [{ file, directory, line: number }] = userLinks(location);
    return { sourceLine: { file, directory, line: number, column: 0 } };
  }
  // The Function pane then says that it does not exist yet.
  const { id, isGuess = false } = assembly.lines[at];
  return { instruction: id === undefined ? undefined : { id, isGuess }, isAbsent: true };
}

/** The lines of the assembly that come from where the cursor is, in order. */
export interface Lit {
  /** From the cursor's instruction, each with whether that is a guess. */
  readonly fromInstruction: ReadonlyMap<number, boolean>;
  readonly fromSourceLine: ReadonlySet<number>;
}

const selectedId = (state: SingleState): Id => state.pinnedLine ?? cursorItem(state).id;

/** `near` is the line that the pane was last on, around which ancestors are looked up first. */
export const litLines = cached(
  (state: SingleState, assembly: Assembly, near: number) => [
    assembly,
    near,
    state.step,
    selectedId(state),
    cursorItem(state).body,
    state.watchedLine,
  ],
  (state, assembly, near): Lit => {
    const [id, item] = [selectedId(state), cursorItem(state)];
    const own = item.id === id && item.body.location?.line ? userLinks(item.body.location)[0] : undefined;
    const place = state.watchedLine ?? own;
    const sharing = assembly.linesFrom(place && { file: pathOf(place), line: place.line, column: 0 });
    const fromSourceLine = new Set(place ? sharing : []);
    if (state.watchedLine) return { fromInstruction: new Map(), fromSourceLine };
    const nearest = item.instruction ? sharing.toSorted((a, b) => Math.abs(a - near) - Math.abs(b - near)) : [];
    const found = new Map(assembly.linesOf(id).map((at) => [at, assembly.lines[at].isGuess === true]));
    for (const at of [near, ...nearest.slice(0, MOST_LOOKED_UP)]) {
      const ancestor = ancestorsOf(state, assembly, at).find((each) => each.id === id);
      if (ancestor) found.set(at, ancestor.isGuess);
    }
    return { fromInstruction: new Map([...found].sort(([a], [b]) => a - b)), fromSourceLine };
  },
);
