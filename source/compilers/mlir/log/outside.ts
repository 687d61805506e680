import { hasText, piecesOf } from '../../../dumps/dump-list.js';
import { outsideOf, rootOf } from '../outline/outline.js';
import { type Reading, withoutBanner } from './reading.js';
import type { Recorder } from './recorder.js';
import { Rank, type Roster } from './roster.js';
import type { Texts } from './texts.js';

/** All that a module has outside its functions when it has nothing to show. */
const WRAPPER = /\/\/.*|loc\(.*|"builtin\.module"|\b(?:builtin\.)?module\b|->|[\s(){}:]/g;

/** Records what stands outside the functions of a module, and lists that once it holds anything. */
export class OutsideReader {
  constructor(
    private readonly recorder: Recorder,
    private readonly texts: Texts,
    private readonly roster: Roster,
  ) {}

  read(reading: Reading, isPrinted: boolean, hasNoFunction: boolean): void {
    const { module } = reading;
    const { outside, outsidePasses } = module;
    const { dump, level } = reading;
    const isSubject = level === 'top' || (level === 'container' && isPrinted);
    if (!isSubject || !dump.isWhole) {
      if (dump.banner && !dump.banner.isOutput && (level !== 'operation' || hasNoFunction))
        outsidePasses.add(dump.banner.pass);
      if (!isPrinted || !dump.isWhole || hasText(outside.last)) return;
    }
    const text = outsideOf(dump.outline, dump.contents);
    if (outsidePasses.size > 0) outside.gaps.partial.set(dump.line, [...outsidePasses]);
    outsidePasses.clear();
    const state = isSubject ? reading : withoutBanner(reading);
    this.recorder.record(outside, text, rootOf(dump.outline)?.head.isGeneric === true, state);
    if (module.isOutsideListed) return;
    module.isOutsideListed = piecesOf(text).some(
      (piece) => hasText(piece) && this.texts.of(piece).replace(WRAPPER, '') !== '',
    );
    if (module.isOutsideListed) this.roster.list(outside.source, Rank.Outside);
  }
}
