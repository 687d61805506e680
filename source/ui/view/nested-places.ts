import { sameBody } from '../../ir/body.js';
import type { Id } from '../../ir/ids.js';
import { piecesOf } from '../../ir/regions.js';
import type { Change } from '../../queries/diff.js';
import type { ChangePlace } from './change-places.js';
import type { Listing } from './listing.js';

/** Whether a change shows in a later piece of its line. All of a line comes and goes, but only its first piece moves. */
export function changesPiece({ kind, before, after }: Change, piece: number): boolean {
  if (!before || !after) return true;
  const [old, fresh] = [piecesOf(before)[piece], piecesOf(after)[piece]];
  return kind === 'updated' && !(old && fresh && sameBody(old, fresh));
}

/** What is gone follows the line that it followed, or the nearest before that which has stayed in its place. */
function removedPlaces(changeOf: ReadonlyMap<Id, Change>, earlier: Listing, listing: Listing): ChangePlace[] {
  const places: ChangePlace[] = [];
  const beforeMoved = new Map<Id, number>();
  let anchor = 0;
  for (let item = 1; item < earlier.length; item++) {
    const old = earlier.at(item);
    if (old.fold) continue;
    const [change, line] = [changeOf.get(old.id), listing.find(old.id, old.piece)];
    if (line === undefined) {
      if (change) places.push({ change: { ...change, kind: 'removed', after: undefined }, line: anchor + 1, old });
      continue;
    }
    if (!old.instruction || (change?.kind !== 'moved' && change?.from === undefined)) anchor = line;
    else {
      // What a moved instruction held has gone with it. What followed it has not.
      if (!old.piece) beforeMoved.set(old.id, anchor);
      const isLastPiece = earlier.find(old.id, (old.piece ?? 0) + 1) === undefined;
      anchor = isLastPiece ? (beforeMoved.get(old.id) as number) : line;
    }
  }
  return places;
}

/** As `placeChanges`, for states with regions. What is in a folded region has no place but that of the fold. */
export function placeNestedChanges(
  changeOf: ReadonlyMap<Id, Change>,
  hidesChanges: (item: number) => boolean,
  earlier: Listing,
  listing: Listing,
): ChangePlace[] {
  const places = removedPlaces(changeOf, earlier, listing);
  for (let line = 0; line < listing.length; line++) {
    const item = listing.at(line);
    const { id, piece = 0, fold } = item;
    const change = fold ? undefined : changeOf.get(id);
    if (hidesChanges(line)) places.push({ line });
    if (!change || (piece > 0 && !changesPiece(change, piece))) continue;
    const body = change.before && piecesOf(change.before)[piece];
    places.push(body && changesPiece(change, piece) ? { change, line, old: { ...item, body } } : { line });
  }
  return places.sort((a, b) => a.line - b.line);
}
