/**
 * Reads the dumps of `-fdump-tree-all`, `-fdump-ipa-all` and `-fdump-rtl-all`. GCC writes a file for each pass, with
 * every function in it, and irstep wants each function with all its passes:
 *
 *     x.c.034t.ccp1                               the file's name is all that tells the pass
 *       ;; Function f (f, ..., decl_uid=7, ...)   begins the *section* of f
 *       Removing dead stmt _1 = 2;                *chatter*, which may become a remark
 *       int f (int a)                             the *body*: GIMPLE in braces, or a chain of RTL insns
 *       { ... }
 *       ;; Function g (g, ..., decl_uid=9, ...)
 *
 * So reading has two stages. `GccScanner` only records where these parts lie in each file (a `PassFile`). Once it has
 * all files of one source file, they are regrouped:
 *
 * 1. `pass-order.ts` moves the files of plugins' passes to where those ran.
 * 2. `stale.ts` drops the files that an earlier compile left.
 * 3. `owners.ts` finds the function of each body. Some passes print no `;; Function` line.
 * 4. `translation-unit.ts` gives each function its dumps, in the order of time.
 * 5. `remarks.ts` gives each function its remarks.
 * 6. `../assembly` gives each function its assembly, from a last file that `run` adds.
 *
 * A body is parsed only when its function is opened (`../parser.ts`), with the help of `facts.ts`. A *stream*, from
 * `-fdump-tree-all=FILE`, is read as one file that has many passes and names none.
 */
import { basename } from 'node:path';
import type { DirectoryScanner, DumpFile, ScanContext } from '../../../dumps/format.js';
import { LineScanner } from '../../../dumps/line-scanner.js';
import { withoutStale } from '../../../dumps/stale-files.js';
import { decode } from '../../../dumps/text.js';
import type { FileFacts, FileTimes } from '../../../input/directory.js';
import { InputError } from '../../../ir/problems.js';
import { stemOfAssembly } from '../assembly/file.js';
import { AssemblyFinder } from '../assembly/finder.js';
import { isSignatureOf, UnnamedTypes, withoutUids } from '../gimple/text.js';
import {
  type DumpName,
  isOfPass,
  makesFunctions,
  type PassFile,
  type PrintedBody,
  readDumpName,
  readHeader,
  type Section,
  transformsLater,
} from './pass-file.js';
import { withAddedPassesPlaced } from './pass-order.js';
import { ABOUT, BOOKKEEPING, DETAILED_BLOCK, DETAILS, DIAGNOSTIC, NO_PROFILE, SYMBOL, TAGGED } from './remarks.js';
import { RtlFinder } from './rtl-finder.js';
import { staleRules } from './stale.js';
import { TranslationUnit } from './translation-unit.js';

/** With `-lineno`, the `gimple` dump puts a location before the brace. */
const OPENS_BODY = /^(?:\[.*\] )?\{$/;
const ENDS_ASM = /".*\);\s*$/;
/** Before GCC 8, `-details` prints this with no newline, so a signature may follow it. */
const NO_NEWLINE = '    checking previously known:';
/** A remark includes the indented lines after it, up to about two rows of a wide terminal. */
const LONGEST_REMARK = 300;
/** For a single file or a stream, which has no other file to be compared with. */
const NO_TIMES: FileTimes = { created: 0, modified: 0 };
const [SPACE, TAB, OPEN, CLOSE, SEMICOLON] = [' ', '\t', '(', '}', ';'].map((each) => each.charCodeAt(0));

const PROBLEMS = {
  otherForm: 'irstep cannot read RTL that was dumped with -slim or -fdump-unnumbered; dump it without',
  noHeader: 'here is RTL with no ";; Function" line that irstep can read, so it was left out',
  noSignature: 'here is a body with no signature that irstep can read, so it was left out',
  noBody: 'a section has no whole body, so what its pass changed shows under a later one',
};

/** A line outside any body. */
interface Line {
  readonly start: number;
  readonly number: number;
  readonly text: string;
}

const isAttributes = (line: Line | undefined): boolean => line?.text.startsWith('__attribute__') === true;

/** Scans the files of a directory, one such file, or a stream. */
export class GccScanner extends LineScanner implements DirectoryScanner {
  /** The files scanned so far of the current translation unit. */
  private files: PassFile[] = [];
  private file: PassFile;
  /** Set while the file is one of assembly, and not `file`. */
  private assembly: AssemblyFinder | undefined;
  private section: Section | undefined;
  /** The GIMPLE body that the scan is inside. */
  private body: Pick<PrintedBody, 'start' | 'signature' | 'line'> | undefined;
  private rtl = new RtlFinder();
  /** The preceding lines. If a `{` comes next, they were a signature and the first line of its attributes. */
  private signature: Line | undefined;
  private attributes: Line | undefined;
  private readonly types = new UnnamedTypes();
  private isInAsm = false;
  private isInEhTree = false;
  /** In a stream, whether the last header was that of the `original` dump. */
  private isInSyntaxTree = false;
  /** The position in `text` of the next `__asm__`, or -1. It is searched for only inside GIMPLE bodies. */
  private nextAsm: number | undefined;
  private crashed = false;
  /** The sections of this file in which no RTL function was found. Those that have no GIMPLE either are reported. */
  private readonly withoutRtl: { section: Section; crashed: boolean; isOtherForm: boolean }[] = [];

  constructor(context: ScanContext) {
    super(context);
    const name = readDumpName(basename(context.name ?? '').replace(/\.(?:gz|txt)$/, ''));
    if (name && !isOfPass(name))
      throw new InputError(`GCC's "${name.pass}" dump is of no pass; open its directory, or a later dump`);
    this.file = this.newFile(name, NO_TIMES);
  }

  beginFile(file: DumpFile & FileFacts): void {
    const stem = stemOfAssembly(file.path);
    this.assembly = stem === undefined ? undefined : new AssemblyFinder(stem, this.lineNumber + 1);
    if (!this.assembly) this.file = this.newFile(readDumpName(file.path), file);
    this.signature = undefined;
  }

  loseFile(file: DumpFile & FileFacts): void {
    this.beginFile(file);
    if (!this.assembly) this.file.isCut = true;
    this.endFile(false);
  }

  endFile(endsMidLine: boolean): void {
    const { file, assembly } = this;
    if (assembly) {
      this.endTranslationUnit(assembly.stem === file.name?.stem ? assembly : undefined);
      return;
    }
    file.end = this.base;
    if (this.body) this.endBody(this.base, false);
    this.endSection();
    this.noteMissingBodies(file);
    if (endsMidLine && !file.isCut) this.reportCut();
    if (file.name?.stem !== this.files[0]?.name?.stem) this.endTranslationUnit();
    this.files.push(file);
  }

  protected finish(): void {
    if (!this.assembly && this.files.at(-1) !== this.file) this.endFile(false);
    this.endTranslationUnit();
  }

  /** Each file holds all functions, so no function can be listed before the last file has been scanned. */
  private endTranslationUnit(assembly?: AssemblyFinder): void {
    const { store, problems } = this.log;
    const files = withoutStale(withAddedPassesPlaced(this.files.splice(0), store), staleRules(store), problems);
    if (files.length === 0) return;
    const { functions, crashedIn } = new TranslationUnit(files, this.log, assembly);
    this.log.endModule(files[0].name?.stem, functions);
    // If the compiles of several source files crashed, irstep opens on the last.
    if (crashedIn) this.context.catalog.crashedIn = crashedIn;
  }

  protected beginText(): void {
    if (this.body) this.limitDump(this.body.start);
    this.nextAsm = undefined;
  }

  protected line(start: number, end: number): void {
    const { text } = this;
    const first = text.charCodeAt(start);
    if (this.assembly) {
      this.assembly.take(text.slice(start, end), this.base + start);
    } else if (this.body) {
      this.bodyLine(start, end, first);
    } else if (first === OPEN && this.rtl.takeInstruction(text, start, this.base + start, this.lineNumber)) {
      this.rtl.extend(this.base + end);
    } else if (this.rtl.isInInstruction && (first === SPACE || first === TAB)) {
      this.rtl.extend(this.base + end);
    } else if (start === end || (text.startsWith(';;', start) && !text.startsWith(';; Function ', start))) {
      // Comments and blank lines are most of an RTL file, so no string is allocated for them.
      this.rtl.takeComment(text.startsWith(';; basic block ', start), this.base + start, this.base + end);
      this.signature = undefined;
      this.isInEhTree = false;
      this.types.reset();
    } else {
      const from = text.startsWith(NO_NEWLINE, start) ? start + NO_NEWLINE.length : start;
      this.otherLine(
        { start: this.base + from, number: this.lineNumber, text: text.slice(from, end).trimEnd() },
        this.base + end,
      );
    }
  }

  private newFile(name: DumpName | undefined, { created, modified }: FileTimes): PassFile {
    const contents = { sections: [], bodies: [], tagged: [], symbols: [], showsDetails: false, isCut: false };
    return { name, created, modified, start: this.base, end: this.base, line: this.lineNumber + 1, ...contents };
  }

  /** Looks for the end of a GIMPLE body. An `asm` template is printed verbatim, so a `}` in it ends nothing. */
  private bodyLine(start: number, end: number, first: number): void {
    const { text } = this;
    this.nextAsm ??= text.indexOf('__asm__', start);
    if (this.nextAsm >= 0 && this.nextAsm < end) {
      this.isInAsm ||= /^ +(?:\[.*?\] )*__asm__/.test(text.slice(start, end));
      this.nextAsm = text.indexOf('__asm__', end);
    }
    if (this.isInAsm) this.isInAsm = !ENDS_ASM.test(text.slice(start, end));
    else if (first === CLOSE && text.slice(start + 1, end).trim() === '') this.endBody(this.base + end, true);
    else if (first !== SEMICOLON) return;
    else if (text.startsWith(DETAILED_BLOCK, start)) this.file.showsDetails = true;
    else if (text.startsWith(';; Function ', start)) {
      this.endBody(this.base + start, false);
      this.line(start, end);
    }
  }

  private otherLine(line: Line, end: number): void {
    const { text } = line;
    const { attributes, signature } = this;
    if (this.types.continues(text) && signature) {
      this.signature = { ...signature, text: `${signature.text} ${text.trimStart()}` };
      return;
    }
    // With `-eh`, the tree of regions stands between a signature and its brace.
    this.isInEhTree = text === 'Eh tree:' || (this.isInEhTree && text[0] === ' ');
    if (this.isInEhTree) return;
    // The attributes of the function and those of its type are printed on two lines.
    if (!isAttributes(attributes) || !isAttributes(signature)) this.attributes = signature;
    this.signature = line;
    if (text.startsWith(';; Function ')) {
      this.endSection();
      this.section = readHeader(decode(text), this.lineNumber);
      this.isInSyntaxTree = !this.file.name && !this.section;
      if (this.section) this.file.sections.push(this.section);
    } else if (OPENS_BODY.test(text) && signature && /^[^\s;].* \(.*\)$/.test(signature.text)) {
      const { start } = attributes && isAttributes(attributes) ? attributes : signature;
      this.body = { start, signature: withoutUids(decode(signature.text)), line: signature.number };
      this.dropChatterFrom(start);
      this.isInSyntaxTree = false;
    } else if (text === '') {
      this.rtl.takeComment(false, line.start, line.start);
    } else {
      if (OPENS_BODY.test(text)) this.reportMissingSignature();
      this.rtl.takeOther(text, end);
      this.chatterLine(line, end);
    }
  }

  private chatterLine({ start, text }: Line, end: number): void {
    const { section, file } = this;
    if (text.startsWith('EMERGENCY DUMP')) {
      this.crashed = true;
    } else if (!file.name && DIAGNOSTIC.test(text)) {
      this.log.keepMessage(text);
    } else if (text.includes(': ') && TAGGED.test(text)) {
      const about = ABOUT.exec(text)?.findLast((group) => group !== undefined);
      if (!text.includes(NO_PROFILE)) file.tagged.push({ start, end, section, about: about && decode(about) });
    } else if ((file.name?.kind ?? 'ipa') === 'ipa' && SYMBOL.test(text)) {
      file.symbols.push(decode((SYMBOL.exec(text) as RegExpExecArray)[1]));
    } else if (section && !this.rtl.isOpen && !BOOKKEEPING.test(text) && /\w/.test(text)) {
      file.showsDetails ||= DETAILS.test(text);
      const { chatter } = section;
      const goesOn = /^\s/.test(text) && chatter.at(-1) === start - 1;
      if (goesOn && end - chatter[chatter.length - 2] < LONGEST_REMARK) chatter[chatter.length - 1] = end;
      else chatter.push(start, end);
    }
  }

  private dropChatterFrom(offset: number): void {
    const chatter = this.section?.chatter ?? [];
    while (chatter.length > 0 && chatter[chatter.length - 2] >= offset) chatter.length -= 2;
  }

  private endBody(end: number, isWhole: boolean): void {
    const { start, signature, line } = this.body as NonNullable<typeof this.body>;
    const section = this.section && isSignatureOf(signature, this.section.name) ? this.section : undefined;
    this.body = undefined;
    this.signature = undefined;
    this.isInAsm = false;
    if (!isWhole) this.reportCut();
    this.addBody({ start, end, section, signature, line, isWhole, crashed: this.crashed });
  }

  /** A pass may print its function several times in one section. The last body is the result. */
  private addBody(body: PrintedBody): void {
    const { bodies, name } = this.file;
    const earlier = body.section ? bodies.findLastIndex((each) => each.section !== undefined) : -1;
    if (earlier >= 0 && bodies[earlier].section === body.section) {
      // Before GCC 9, a part split off a C++ function is printed under the name of the original.
      const isPart = name && makesFunctions(name) && bodies[earlier].signature !== body.signature;
      bodies.splice(earlier, 1, ...(isPart ? [{ ...bodies[earlier], section: undefined }] : []));
    }
    bodies.push(body);
  }

  private endSection(): void {
    const { section, rtl, crashed } = this;
    [this.section, this.rtl, this.crashed] = [undefined, new RtlFinder(), false];
    if (!section && rtl.firstLine) this.warn('unreadable-dump', PROBLEMS.noHeader, rtl.firstLine);
    if (!section) return;
    const { result } = rtl;
    const { name, bodies } = this.file;
    if (result) this.addBody({ ...result, section, signature: '', isWhole: true, crashed });
    // Up to GCC 9, `eipa_sra` replaces a function by a clone and prints only the clone, so no body is missing.
    else if (name?.pass === 'eipa_sra' && (bodies.at(-1)?.line ?? 0) > section.line) return;
    else if (name ? name.kind !== 'ipa' || transformsLater(name) : rtl.firstLine !== undefined || rtl.isUnreadable)
      this.withoutRtl.push({ section, crashed, isOtherForm: rtl.isUnreadable });
  }

  /** Reports the functions that have a section but no body. A pass may print a header twice, and the body only once. */
  private noteMissingBodies({ name, bodies, sections }: PassFile): void {
    const printed = new Set(bodies.map(({ section }) => section?.identity));
    for (const { section, crashed, isOtherForm } of this.withoutRtl.splice(0)) {
      if (printed.has(section.identity) && (name || !isOtherForm)) continue;
      const { line } = section;
      bodies.push({ start: 0, end: 0, section, signature: '', line, isWhole: false, crashed });
      if (crashed) continue;
      if (isOtherForm) this.warn('unreadable-dump', PROBLEMS.otherForm, line);
      else if (section === sections.at(-1)) this.reportCut();
      else this.warn('unreadable-dump', PROBLEMS.noBody, line);
    }
  }

  /** Reports a `{` with no signature above it. Inside a section, `noteMissingBodies` reports the loss instead. */
  private reportMissingSignature(): void {
    if (this.isInSyntaxTree || (this.section && this.file.name)) return;
    this.warn('unreadable-dump', PROBLEMS.noSignature);
  }

  private reportCut(): void {
    this.file.isCut = true;
    this.warn('cut-off', 'the dump is cut off here');
  }
}
