/** Whether a log shows which run of a pass made a remark. The next banner is that run's only if every run has one. */
import type { Coverage, Stage } from '../coverage.js';
import type { Section } from '../section.js';
import type { Tracked } from '../tracked.js';
import type { FoundRemark } from './lines.js';
import { isMadeBy, makesRemarks, tellsOfChange } from './names.js';

/** A section with a banner of a pass. */
export interface Run {
  readonly section: Section;
  readonly pass: string;
  readonly stage: Stage;
  /** The functions that it ran on, as far as the log has printed them. */
  readonly subjects: readonly Tracked[];
}

/** `unless filtered` holds if no function is left out of the log, which may show only later. */
export type Verdict = 'sure' | 'unless filtered' | 'no';

/** A pass over a module or a component, even of one function, may follow the passes of any other. */
export function onlySubject({ section, subjects }: Run): Tracked | undefined {
  const unit = section.banner?.unit;
  const isWide = unit?.is === 'module' || (unit?.is === 'functions' && unit.component);
  return subjects.length === 1 && !isWide ? subjects[0] : undefined;
}

/** Whether `next` is the banner after the very run that `previous` announced. */
export const isBracket = (previous: Run | undefined, next: Run): boolean =>
  previous?.section.banner?.says === 'before' &&
  next.section.banner?.says !== 'before' &&
  previous.pass === next.pass &&
  (next.subjects.length === 0 ||
    previous.subjects.length === 0 ||
    next.subjects.some((each) => previous.subjects.includes(each)));

/** Whether the banners on both sides are about one function. In a pipeline, no other's turn comes between those. */
export function staysWith(previous: Run | undefined, next: Run | undefined): Tracked | undefined {
  const subject = previous && onlySubject(previous);
  return subject &&
    next &&
    onlySubject(next) === subject &&
    (previous.stage === 'optimizer') === (next.stage === 'optimizer')
    ? subject
    : undefined;
}

/** Whether `run`, which is `previous` if that is a banner before a pass and else `next`, made a remark between them. */
export function verdictOn(
  remark: FoundRemark,
  run: Run,
  { previous, next }: { readonly previous: Run | undefined; readonly next: Run | undefined },
  coverage: Coverage,
): Verdict {
  const { section, pass, stage } = run;
  const fits = isMadeBy(remark.name, pass);
  const isResult = run === next;
  // Nothing of the optimizer's is silent there, so the log is right even where a pass borrows another's name.
  if (isResult && stage === 'optimizer' && coverage.namesEveryRun(stage)) return 'sure';
  if (fits === false) return 'no';
  if (isResult && isBracket(previous, run)) return 'sure';
  const stays = staysWith(previous, next) !== undefined;
  // The code generator's passes over IR are silent, so a machine pass is sure to be the next only after another.
  if (isResult && coverage.namesEveryRun(stage)) return fits || previous?.stage === 'machine' ? 'sure' : 'no';
  const mayBeQuiet = isResult && !section.commented && (stage === 'machine' || !coverage.printsEveryPass(stage));
  if (!mayBeQuiet && coverage.printsEveryPass(stage)) {
    // The passes that make remarks do not begin or end a pipeline, where the turns of other functions would fall.
    if ((fits && remark.function !== undefined) || (stays && (fits ?? makesRemarks(pass)))) return 'sure';
    return coverage.isFiltered ? 'no' : 'unless filtered';
  }
  // `-print-changed=quiet` has no banner for a run that only missed something.
  if (!fits || remark.hasTwoMakers || (mayBeQuiet && !tellsOfChange(remark))) return 'no';
  return remark.function === undefined ? 'unless filtered' : 'sure';
}
