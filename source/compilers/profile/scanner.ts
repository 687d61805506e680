import { basename } from 'node:path';
import { type DumpText, hasText, NO_TEXT, type Range } from '../../dumps/dump-list.js';
import type { ScanContext } from '../../dumps/format.js';
import { LineScanner } from '../../dumps/line-scanner.js';
import { shortName } from '../../dumps/log-builder.js';
import { decode } from '../../dumps/text.js';
import { InputError } from '../../ir/problems.js';
import { type Ending, type Heading, ProfileFunctions } from './functions.js';
import { KeptLines } from './kept-lines.js';
import { Languages } from './languages.js';
import { type BannerLine, type Mark, markPatterns, marksIn } from './marks.js';
import { Preambles } from './preambles.js';
import { inField, type Language, type Pattern, type Profile } from './profile.js';
import { TimeLimit } from './time-limit.js';

/** The name of a function that neither the log nor a file names. */
const UNNAMED = 'input';
/** Without these, `check` would blame the compiler, or pass it untested. A sound log may have no label and no phi. */
const MUST_MATCH = ['definition', 'reference'];
const SPACE = ' '.charCodeAt(0);

const renumbered = (language: Language): Language => ({
  ...language,
  grammar: { ...language.grammar, namesLast: false },
});

interface OpenDump {
  /** Undefined for the text above the first banner, which is a dump only if no banner follows. */
  readonly heading: Heading | undefined;
  readonly start: number;
  /** The function that the banner, or the start of the compile, names. */
  readonly name: string | undefined;
  readonly outside: KeptLines;
  /** The lines above its first function. */
  preamble?: Range;
  function: { readonly name: string; readonly lines: KeptLines } | undefined;
  hasText: boolean;
  isBroken: boolean;
}

/** Cuts a log into dumps, and those into functions, where a profile says. */
export class ProfileScanner extends LineScanner {
  private readonly limit: TimeLimit;
  private readonly patterns: readonly Pattern[];
  private readonly functions: ProfileFunctions;
  private marks: Mark[] = [];
  private nextMark = 0;
  /** The last whole line of the text before this one. */
  private above = '';
  private dump: OpenDump | undefined;
  /** The functions above the first banner. Undefined once there has been one. */
  private withoutBanner: [name: string, text: DumpText | undefined][] | undefined = [];
  /** The function that the last `start` line named. */
  private compiling: string | undefined;
  /** Whether there has been a `start` line, and whether a `finish` line has followed the last. */
  private hasStarted = false;
  private isBetweenCompiles = false;
  private hasFoundFunction = false;
  /** The patterns that any code must match somewhere, and that no line has matched yet. */
  private unmatched: readonly Pattern[];
  private isNamedByBanner = false;
  /** Whether the last banner matched `noStartAfter`. */
  private goesOn = false;
  /** Where the last line that is not blank lies, and where that of the previous dump did. */
  private lastLine = { start: 0, end: 0 };
  private previousLastLine: Range | undefined;

  constructor(
    context: ScanContext,
    private readonly profile: Profile,
  ) {
    super(context);
    this.limit = new TimeLimit(profile);
    this.patterns = markPatterns(profile);
    const [only, ...others] = profile.languages;
    const isOneGrammar = others.length === 0 && !context.options.isOneDump;
    this.unmatched = only.patterns.filter(({ field }) => isOneGrammar && MUST_MATCH.includes(field));
    // Separate files need not come from one run of the compiler, and only within one are its names known to last.
    const grammars =
      profile.isBuiltIn && context.options.isOneDump ? profile.languages.map(renumbered) : profile.languages;
    const languages = new Languages(grammars, this.limit, new Preambles(context.store));
    this.functions = new ProfileFunctions(this.log, languages, profile);
    this.dump = this.open(undefined, undefined, 0);
    this.log.trackLatestPass(() => this.functions.latest);
  }

  protected beginText(): void {
    const { text, profile, above, dump } = this;
    if (dump?.heading || profile.banners.length === 0) this.limitDump(dump?.start ?? this.base);
    const find = () => marksIn(text, profile, above);
    this.marks = this.limit.isNeededFor(text) ? this.limit.run(find, this.patterns, text, decode) : find();
    this.nextMark = 0;
    const { unmatched } = this;
    const matchesNone = ({ expression }: Pattern): boolean =>
      decode(text)
        .split('\n')
        .every((line) => !expression.test(line));
    this.unmatched = this.limit.run(() => unmatched.filter(matchesNone), unmatched, text, decode);
    const end = text.lastIndexOf('\n');
    if (end >= 0) this.above = text.slice(text.lastIndexOf('\n', end - 1) + 1, end);
  }

  protected line(start: number, end: number): void {
    const mark = this.marks[this.nextMark]?.at === start ? this.marks[this.nextMark++] : undefined;
    const { dump } = this;
    if (mark?.banner) this.readBanner(mark.banner, mark, end);
    else if (mark && (mark.start ?? mark.finish) !== undefined) this.readBoundary(mark);
    else if (!dump) return;
    else if (this.isBlank(start, end)) {
      if (mark?.until && dump.hasText) this.readUntil(dump);
      else if (mark?.end && dump.function?.lines.count) this.readEnd(dump);
      else if (mark?.skip) dump.function?.lines.skip();
    } else if (mark?.until) this.readUntil(dump);
    else if (mark?.skip) (dump.function?.lines ?? dump.outside).skip();
    else this.readText(dump, mark, this.base + start, this.base + end + Number(!this.isUnfinished));
  }

  protected finish(unfinished: string, stopped: boolean): void {
    const { dump, withoutBanner, functions } = this;
    if (withoutBanner && !stopped) this.readAsOneDump(withoutBanner);
    else if (dump?.heading) {
      const isCut = stopped || this.isCutOff(dump, unfinished);
      const name = this.profile.function || dump.name ? dump.function?.name : undefined;
      if (isCut && !stopped) this.log.cutOff(this.lineNumber, { name, pass: dump.heading.pass });
      functions.isCutOff = isCut;
      if (isCut) this.endFunction(dump, false);
      dump.isBroken ||= isCut;
      this.close('unproven');
    }
    functions.finishAll();
    if (stopped) return;
    if (this.profile.function && !this.hasFoundFunction && !this.log.problems.has('cut-off'))
      throw this.noMatch('function');
    for (const { field } of this.unmatched)
      this.log.problems.add(`profile-finds-no-${field}`, this.noMatch(field).message);
    const hasLastBanner = this.profile.banners.some(({ when }) => when === 'last');
    const isUnderWay = (functions.latest?.isRunning && hasLastBanner) || (this.compiling && this.profile.finish);
    if (isUnderWay && !this.log.problems.has('cut-off'))
      this.log.cutOff(this.lineNumber, { pass: functions.latest?.pass });
  }

  private isBlank(start: number, end: number): boolean {
    let at = end;
    while (at > start && this.text.charCodeAt(at - 1) <= SPACE) at--;
    return at === start;
  }

  private open(heading: Heading | undefined, named: string | undefined, start: number): OpenDump {
    const name = named || this.compiling;
    const whole = { name: name ?? basename(this.context.name ?? UNNAMED), lines: new KeptLines() };
    const only = this.profile.function ? undefined : whole;
    return { heading, start, name, outside: new KeptLines(), function: only, hasText: false, isBroken: false };
  }

  /** Reads a line that begins or ends a compile, and is no banner. */
  private readBoundary({ start, finish }: Mark): void {
    const { functions, profile } = this;
    if (this.dump?.heading) this.close('whole');
    const isNamedHere = profile.start && !profile.function && !this.isNamedByBanner;
    if (finish && finish !== this.compiling && isNamedHere && this.hasStarted) {
      const overlap = `the compile of ${shortName(finish)} overlaps another`;
      const advice = profile.overlapAdvice ?? 'compile on one thread';
      this.warn('interleaved', `${overlap}, so dumps may be listed under the wrong function; ${advice}`);
    }
    if (finish) functions.finish(finish);
    else if (start) functions.begin(start);
    else if (start === '') functions.beginAll();
    else functions.finishAll();
    this.compiling = start || undefined;
    this.hasStarted ||= start !== undefined;
    this.isBetweenCompiles = start === undefined && this.hasStarted;
  }

  private readBanner(banner: BannerLine, { start, finish, goesOn = false }: Mark, end: number): void {
    if (this.dump?.heading) this.close('whole');
    this.isBetweenCompiles &&= start === undefined && banner.function === undefined && banner.kind.when !== 'first';
    // The program's own output may look like a banner.
    if (this.isBetweenCompiles) return;
    this.withoutBanner = undefined;
    this.dump = undefined;
    // The name of the pass may be cut short.
    if (this.isUnfinished) {
      this.log.cutOff(this.lineNumber);
      return;
    }
    this.isNamedByBanner = banner.function !== undefined;
    const { when } = banner.kind;
    const heading = {
      when,
      pass: when === 'first' || when === 'last' ? '' : banner.pass,
      line: this.lineNumber,
      begins: when === 'first' || (start !== undefined && !this.goesOn),
      finishes: when === 'last' || finish !== undefined,
    };
    this.goesOn = goesOn;
    this.dump = this.open(heading, banner.function, this.base + end);
    this.functions.beginDump(heading);
  }

  private readText(dump: OpenDump, mark: Mark | undefined, start: number, end: number): void {
    if (mark?.function !== undefined) {
      this.endFunction(dump, this.mayEndHere(dump));
      dump.preamble ??= dump.outside.passage ?? NO_TEXT;
      dump.function = { name: mark.function || (dump.name ?? UNNAMED), lines: new KeptLines() };
      dump.outside.skip();
      this.hasFoundFunction = true;
    }
    (dump.function?.lines ?? dump.outside).add(start, end);
    dump.hasText = true;
    this.lastLine.start = start;
    this.lastLine.end = end;
    if (mark?.end) this.readEnd(dump);
  }

  private readEnd(dump: OpenDump): void {
    if (!dump.heading && !this.profile.function) return;
    this.endFunction(dump, true);
    if (!this.profile.function) this.close('whole');
  }

  /** A file with no banner is all code, so nothing in it ends the dump. */
  private readUntil(dump: OpenDump): void {
    if (!dump.heading) return;
    this.endFunction(dump, true);
    this.close('whole');
  }

  /** Whether the open function, which has had no `end` line, is whole all the same. If not, it warns. */
  private mayEndHere({ function: open, heading }: OpenDump): boolean {
    if (!open || !this.profile.end || open.lines.count <= 1 || !heading) return true;
    const mistake = `matches no line of a dump of ${shortName(open.name)}, so that was left out`;
    this.warn('cut-off', inField(this.profile.origin, 'end', mistake));
    return false;
  }

  private endFunction(dump: OpenDump, isWhole: boolean): void {
    if (!dump.function) return;
    const { name, lines } = dump.function;
    dump.function = undefined;
    dump.isBroken ||= !isWhole;
    const { passage } = lines;
    const text =
      passage && dump.preamble && hasText(dump.preamble) ? { ...passage, definitions: dump.preamble } : passage;
    if (dump.heading) this.functions.add(name, isWhole ? text : undefined);
    else this.withoutBanner?.push([name, text]);
  }

  private close(ending: Ending): void {
    const dump = this.dump as OpenDump;
    const { outside } = this.profile;
    this.endFunction(dump, this.mayEndHere(dump));
    if (outside !== undefined && this.profile.function)
      this.functions.add(outside, dump.isBroken ? undefined : dump.outside.passage);
    this.functions.endDump(dump.isBroken || !dump.hasText ? 'broken' : ending);
    this.previousLastLine = { ...this.lastLine };
    this.dump = undefined;
  }

  /** Whether the input has ended too early for the open dump. */
  private isCutOff(dump: OpenDump, unfinished: string): boolean {
    const { end, until, untilAfter, outside, allFunctions } = this.profile;
    // A pasted log may lack the blank line after its last function.
    const isAtLastEnd = end && untilAfter && dump.heading?.when === 'last' && this.functions.hasAllBut(outside);
    if (!dump.hasText || (end && dump.function) || (until && !isAtLastEnd)) return true;
    if (unfinished.trim() === '') return false;
    // A pasted log may lack only its last newline.
    const textOf = ({ start, end }: Range): string => this.log.store.text(start, end).trim();
    if (end) return allFunctions && !this.marks.at(-1)?.end;
    return !this.previousLastLine || textOf(this.previousLastLine) !== textOf(this.lastLine);
  }

  /** Reads an input with no banner as a plain file. */
  private readAsOneDump(found: [string, DumpText | undefined][]): void {
    const { profile, functions, context } = this;
    const dump = this.dump as OpenDump;
    this.endFunction(dump, true);
    const isLogExpected =
      profile.banners.length > 0 && context.options.profile !== undefined && !context.options.isOneDump;
    const hasRepeats = new Set(found.map(([name]) => name)).size < found.length;
    if (isLogExpected && (!profile.function || found.length === 0 || hasRepeats)) throw this.noMatch('banner');
    if (isLogExpected) this.warn('no-banner', `${this.noMatch('banner').message}, so it is read as one dump`, 1);
    if (hasRepeats && profile.banners.length === 0)
      this.warn(
        'no-banner',
        inField(profile.origin, 'banner', 'is missing, so each dump of a function is listed as another function'),
        1,
      );
    if (profile.function && found.length === 0) throw this.noMatch('function');
    functions.beginDump({ when: 'first', pass: '', line: 1, begins: true, finishes: false });
    for (const [name, text] of found) functions.add(name, text);
    if (profile.outside !== undefined && profile.function) functions.add(profile.outside, dump.outside.passage);
  }

  private noMatch(field: string): InputError {
    return new InputError(inField(this.profile.origin, field, 'matches no line of the input'));
  }
}
