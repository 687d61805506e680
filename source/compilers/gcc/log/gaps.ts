import type { Crossing, Gap, Gaps } from '../../../dumps/gaps.js';
import { type DumpName, type PassKind, transformsLater } from './file-names.js';
import { fixupsOf } from './landmarks.js';
import type { PassFile } from './pass-file.js';

/** Passes that always run and that nobody asks for by name. Two of a kind show that all of that kind were dumped. */
const WITNESSES: Readonly<Record<PassKind, RegExp>> = {
  tree: /^(?:omplower|fixup_cfg\d|isel)$/,
  ipa: /^(?:visibility|build_ssa_passes|opt_local_passes|free-fnsummary\d)$/,
  rtl: /^(?:vregs|into_cfglayout|dfinit|dfinish)$/,
};
/** The one pass that changes code and has no dump. It runs before `release_ssa`, and again after inlining. */
const STRIP_HINTS = 'strip_predict_hints';
/** Before the first IPA pass that sees the whole program, the others all analyse each function, and prepare its loops. */
const SUMMARIES = 'the analyses of later IPA passes';
const HINT = /\/\/ predicted |__builtin_expect\w* \(|\.BUILTIN_EXPECT \(/g;

const hintsIn = (text: string): number => text.match(HINT)?.length ?? 0;

/** Knows where passes ran that have no file among those of a compile. */
export class GccGaps implements Gaps {
  /** GCC never says that a pass changed something. */
  readonly leftOut = '';
  private readonly complete: ReadonlySet<string>;
  /** The numbers of the files that may lack functions which their pass ran on. */
  private readonly cut: readonly number[];
  /** The lines of the dumps that follow such passes. */
  private readonly afterGaps = new Set<number>();
  /** The passes whose place is not sure, and by the line of a dump, those that may have run just before it. */
  private readonly added: readonly DumpName[];
  private readonly rivals = new Map<number, string[]>();
  private readonly lateFixups: readonly string[];

  constructor(files: readonly PassFile[]) {
    this.lateFixups = fixupsOf(files).late.flatMap(({ name }) => name?.title ?? []);
    const names = files.flatMap(({ name }) => name ?? []);
    this.added = names.filter(({ earliest }) => earliest !== undefined);
    this.cut = files.flatMap(({ name, isCut }) => (name && isCut ? name.number : []));
    const witnesses = names.filter(({ kind, pass }) => WITNESSES[kind].test(pass)).map(({ kind }) => kind);
    this.complete = new Set(witnesses.filter((kind, at) => witnesses.indexOf(kind) < at));
  }

  /** Notes that a function's dump on `line` follows its dump after `previous`. */
  note(previous: DumpName, next: DumpName, line: number): void {
    const rivals = this.added.filter(({ earliest = 0, number }) => earliest < next.number && next.number < number);
    if (rivals.length > 0)
      this.rivals.set(
        line,
        rivals.map(({ title }) => title),
      );
    const between: PassKind[] = [previous.kind, next.kind];
    if (previous.kind === 'ipa') between.push('tree');
    // Each stretch of passes over trees that follows IPA passes begins with this one.
    if (next.pass.startsWith('fixup_cfg')) between.push('ipa');
    // No other IPA pass changes a function between these, and at link time they alone have files.
    const isTransform = transformsLater(previous) && (transformsLater(next) || previous.pass === 'inline');
    const needed = isTransform ? between.filter((kind) => kind !== 'ipa') : between;
    const isComplete = needed.every((kind) => this.complete.has(kind));
    const passesCut = this.cut.some((number) => number > previous.number && number < next.number);
    if (passesCut || (!isComplete && next.number !== previous.number + 1)) this.afterGaps.add(line);
  }

  at({ before, after, next, line, earlier }: Crossing): Gap {
    const [had, has] = [hintsIn(before.text), hintsIn(after.text)];
    const isLate = has === 0 && !next.endsWith('(rtl)') && this.lateFixups.some((pass) => earlier.has(pass));
    const covers = had > has && (next === 'release_ssa' || isLate) ? [STRIP_HINTS] : [];
    if (next === 'whole-program (ipa)') covers.push(SUMMARIES);
    covers.push(...(this.rivals.get(line) ?? []));
    return { covers: () => covers, unprinted: () => (this.afterGaps.has(line) ? 'some' : 'none') };
  }

  isFilteredOut(): boolean {
    return false;
  }
}
