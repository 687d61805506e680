import { chainOf, type Location } from '../../ir/location.js';
import { blocksOf, type State } from '../../ir/state.js';
import { isSameFile, pathOf } from '../../queries/source-line.js';
import { cached } from '../state/cache.js';
import type { UiState } from '../state/ui-state.js';
import { diffBase, stepViewOf } from './step-view.js';

/** The link of a chain that the pane shows: by default the innermost one in the function's own file. */
export function shownLink(state: UiState, location: Location): Location {
  const chain = chainOf(location);
  const own = pathOf(chain[chain.length - 1]);
  const known = chain.filter(({ line }) => line > 0);
  return (state.showsInlined ? known[0] : known.find((link) => pathOf(link) === own)) ?? known[0] ?? location;
}

export const locationAtCursor = (state: UiState): Location | undefined =>
  stepViewOf(state).listing.at(state.cursor.item).body.location;

/** The location of the cursor's line or else of the nearest that has one, so that the pane stays where it is. */
const nearestLocation = cached(
  (state: UiState) => [stepViewOf(state).listing, state.cursor.item],
  (state): Location | undefined => {
    const { listing } = stepViewOf(state);
    const { item } = state.cursor;
    for (let distance = 0; distance < listing.length; distance++) {
      for (const at of [item + distance, item - distance]) {
        const location = at > 0 && at < listing.length ? listing.at(at).body.location : undefined;
        if (chainOf(location).some(({ line }) => line > 0)) return location;
      }
    }
    return undefined;
  },
);

/** The line that the pane is at. Undefined if no instruction has a location at this step. */
export function sourcePlace(state: UiState): Location | undefined {
  const nearest = state.watchedLine ? undefined : nearestLocation(state);
  return state.watchedLine ?? (nearest && shownLink(state, nearest));
}

/** Adds the lines of a file that an instruction is from, or was inlined through. */
function addLines(lines: Set<number>, location: Location | undefined, isInFile: (link: Location) => boolean): void {
  for (let link = location; link; link = link.inlinedAt) if (isInFile(link)) lines.add(link.line);
}

export interface LineMarks {
  /** The lines that have instructions now, and that had some when the pass began, or at the mark. */
  readonly now: ReadonlySet<number>;
  readonly before: ReadonlySet<number>;
  /** The lines of the instructions in the diff. */
  readonly changed: ReadonlySet<number>;
}

export const lineMarksOf = cached(
  (state: UiState, path: string) => [stepViewOf(state), path, state.mark],
  (state, path): LineMarks => {
    const { timeline, step, mark } = state;
    const { diff, changeOf } = stepViewOf(state);
    const known = new Map<string, boolean>();
    const isInFile = (link: Location): boolean => {
      const key = `${link.directory}\0${link.file}`;
      if (!known.has(key)) known.set(key, isSameFile(pathOf(link), path));
      return known.get(key) as boolean;
    };
    const linesIn = (shown: State, isWanted: (id: number) => boolean = () => true): Set<number> => {
      const lines = new Set<number>();
      for (const { instructions } of blocksOf(shown))
        for (const { id, body } of instructions)
          if (body.kind !== 'debug' && isWanted(id)) addLines(lines, body.location, isInFile);
      return lines;
    };
    const base = diffBase(state) === step ? step : (mark ?? timeline.passAt(step)?.from ?? step);
    const isChanged = (id: number): boolean => changeOf.has(id);
    return {
      now: linesIn(diff.to),
      before: linesIn(timeline.stateAt(base)),
      changed: new Set([...linesIn(diff.from, isChanged), ...linesIn(diff.to, isChanged)]),
    };
  },
);
