import { DumpKind, type Range } from '../../dumps/dump-list.js';
import type { ScanContext } from '../../dumps/format.js';
import { LineScanner } from '../../dumps/line-scanner.js';
import { decode } from '../../dumps/text.js';
import { cached, jaccard } from '../../ir/collections.js';
import { UNCHANGED, type When } from './banner.js';
import { sampleLines } from './code-like.js';
import { endOfCode, functionsIn } from './dump-text.js';
import { PlainFunction, WHOLE_TEXT } from './function.js';
import { type Guess, LONGEST_BANNER } from './guess.js';
import { describeEmbedded, describeGuess } from './notes.js';

/** Where in a text (bytes, as Latin-1) a format that irstep knows begins, if one does. */
export type FindKnown = (text: string) => number | undefined;

/** A text of this many times the size of the dump before it is searched for a known format. To search all is slow. */
const SUSPECT_GROWTH = 1.25;
/** Two dumps that share fewer of their lines are not of one program. */
const LEAST_SHARED = 0.2;
/** Even a pass that renames every local keeps more lines than this. */
const NEXT_TO_NOTHING = 0.03;

/** A dump that begins on its banner's line, by opening a bracket. */
const CODE_ON_BANNER = /(?:\.\.\.|:) +([({]\w*)$/;

interface OpenDump {
  readonly pass: string;
  readonly function: string | undefined;
  readonly when: When;
  readonly isUnchanged: boolean;
  readonly line: number;
  readonly start: number;
}

/** The dumps that a function has had. */
interface History {
  readonly firstPass: string;
  readonly first: Range;
  last: Range;
  readonly passes: Set<string>;
}

const linesIn = (text: string): Set<string> => new Set(sampleLines(text).map((line) => line.trim()));
const unclosedIn = (text: string): number => text.split(/[({]/).length - text.split(/[)}]/).length;

/** Whether the last text of a log stops short, judging by the dump before it: inside brackets, or inside a line. */
function isCutOff(text: string, previous: string, unfinished: string): boolean {
  const isPartOfLine = previous.includes(`\n${unfinished}`) && !previous.includes(`\n${unfinished}\n`);
  return unclosedIn(text) > Math.max(0, unclosedIn(previous)) || (unfinished !== '' && isPartOfLine);
}

/** Splits a log at a guessed banner. */
export class GuessedScanner extends LineScanner {
  private readonly functions = new Map<string, PlainFunction>();
  private dump: OpenDump | undefined;
  private latest: PlainFunction | undefined;
  private firstPass: string | undefined;
  private readonly histories = new Map<PlainFunction, History>();
  /** For each pass, whether its first dump was unrelated to the one before it. */
  private readonly beginsAnew = new Map<string, boolean>();
  /** The code of the last dump that had any. */
  private previous = '';
  /** Matches the first bytes of a banner, which saves decoding the other lines. */
  private readonly opening: RegExp;

  constructor(
    context: ScanContext,
    private readonly guess: Guess,
    private readonly findKnown: FindKnown,
  ) {
    super(context);
    const [, indent, first] = /^(\s*)(.)/s.exec(Buffer.from(guess.lines[0]).toString('latin1')) as RegExpExecArray;
    const byte = `\\x${first.charCodeAt(0).toString(16).padStart(2, '0')}`;
    this.opening = new RegExp(indent + (/[ab]/i.test(first) ? '[AaBb]' : /\d/.test(first) ? '\\d' : byte), 'y');
  }

  protected beginText(): void {}

  protected line(start: number, end: number): void {
    this.opening.lastIndex = start;
    if (end - start > LONGEST_BANNER * 3 || !this.opening.test(this.text)) return;
    const line = decode(this.text.slice(start, end));
    for (const { pattern, when } of this.guess.patterns) {
      const found = pattern.exec(line);
      if (!found) continue;
      if (!this.dump) this.warn('guessed-banner', describeGuess(this.guess));
      this.endDump(this.base + start);
      const [pass, name] = [found[1], found.groups?.function];
      const isUnchanged = when === 'after' && UNCHANGED.test(line);
      const code = CODE_ON_BANNER.exec(this.text.slice(start, end))?.[1];
      const offset = this.base + end + (code ? -code.length : 1);
      this.dump = { pass, function: name, when, isUnchanged, line: this.lineNumber, start: offset };
      return;
    }
  }

  protected finish(unfinished: string, stopped: boolean): void {
    if (!stopped) this.endDump(this.base, unfinished);
    for (const source of this.log.functions) (source as PlainFunction).endPass();
  }

  /** `unfinished` is given at the end of the input. */
  private endDump(end: number, unfinished?: string): void {
    const { dump, guess, log, previous } = this;
    if (!dump) return;
    this.limitDump(dump.start);
    const whole = end > dump.start ? log.store.text(dump.start, end, 'latin1') : '';
    const isSuspect = unfinished !== undefined || whole.length > previous.length * SUSPECT_GROWTH;
    const own = isSuspect ? this.withoutKnown(whole, dump) : whole;
    const code = own.slice(0, dump.isUnchanged ? 0 : endOfCode(own, guess.margin));
    for (const [line] of own.slice(code.length).matchAll(/\S.*/g)) log.keepMessage(line);
    if (unfinished !== undefined && own === whole && isCutOff(code, previous, unfinished)) {
      log.cutOff(this.lineNumber, { pass: dump.pass });
      return;
    }
    const parts = guess.isByFunction && dump.function === undefined ? functionsIn(code, guess.margin) : [];
    for (const { name, start, end } of parts)
      this.record(this.compileOf(decode(name), dump, code.slice(start, end)), dump, {
        start: dump.start + start,
        end: dump.start + end,
      });
    if (parts.length === 0)
      this.record(this.ownerOf(dump, code), dump, { start: dump.start, end: dump.start + code.length });
    this.firstPass ??= dump.pass;
    this.previous = code || previous;
  }

  /** The text up to a known format that follows the dump. One that begins with the dump is the dump. */
  private withoutKnown(text: string, { start }: OpenDump): string {
    const at = this.findKnown(text);
    if (at === undefined || this.findKnown(this.previous) !== undefined || !/\n\s*\n/.test(text.slice(0, at)))
      return text;
    const lineStart = text.lastIndexOf('\n', at) + 1;
    const line = this.log.problems.has('embedded-format') ? 0 : this.log.store.locate(start + lineStart).line;
    this.warn('embedded-format', describeEmbedded(line), line);
    return text.slice(0, lineStart);
  }

  private functionCalled(name: string): PlainFunction {
    const { log, guess } = this;
    return cached(this.functions, name, () =>
      log.list(new PlainFunction(log.uniqueName(name), log, guess.margin, guess.saysWhen)),
    );
  }

  /** The function of that name. Where its first pass recurs on code more like its first than its last, a new one begins. */
  private compileOf(name: string, { pass }: OpenDump, code: string): PlainFunction {
    const history = this.histories.get(this.functionCalled(name));
    if (history?.firstPass === pass && history.passes.size > 1) {
      const lines = linesIn(code);
      const likeness = ({ start, end }: Range): number =>
        jaccard(lines, linesIn(this.log.store.text(start, end, 'latin1')));
      if (likeness(history.first) > likeness(history.last)) this.functions.delete(name);
    }
    return this.functionCalled(name);
  }

  /** The function of a dump that names none in its text. Where a pass that began one recurs on other code, a new one begins. */
  private ownerOf(dump: OpenDump, code: string): PlainFunction {
    const { function: name, pass } = dump;
    if (name !== undefined) return this.compileOf(name, dump, code);
    if (code === '' && this.latest) return this.latest;
    const sharesLess = (share: number): boolean =>
      this.previous !== '' && jaccard(linesIn(code), linesIn(this.previous)) < share;
    const isRepeat = this.latest && this.histories.get(this.latest)?.passes.has(pass);
    const mayBegin = cached(this.beginsAnew, pass, () => sharesLess(NEXT_TO_NOTHING)) && isRepeat;
    if ((pass === this.firstPass || mayBegin) && sharesLess(LEAST_SHARED)) this.functions.delete(WHOLE_TEXT);
    return this.compileOf(WHOLE_TEXT, dump, code);
  }

  private record(source: PlainFunction, { pass, when, line, isUnchanged }: OpenDump, text: Range): void {
    this.latest = source;
    const isEmpty = text.end === text.start;
    if (!isEmpty) {
      const history = cached(this.histories, source, () => ({
        firstPass: pass,
        first: text,
        last: text,
        passes: new Set<string>(),
      }));
      history.last = text;
      history.passes.add(pass);
    }
    if (when === 'after') {
      source.dump(isUnchanged ? DumpKind.Unchanged : isEmpty ? DumpKind.Partial : DumpKind.After, pass, line, text);
      return;
    }
    if (!isEmpty) source.dump(DumpKind.State, pass, line, text);
    // Among dumps after passes, one such as "before optimization" names no pass.
    if (when === 'before' && !this.guess.whens.has('after')) source.beginPass({ pass, line });
  }
}
