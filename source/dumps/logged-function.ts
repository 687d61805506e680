import { LLVM_LIKE } from '../compilers/llvm/syntax.js';
import type { Store } from '../input/store.js';
import type { Editor } from '../ir/editor.js';
import type { Problems } from '../ir/problems.js';
import type { Remark } from '../ir/remark.js';
import type { FunctionSource } from '../ir/source.js';
import type { Syntax } from '../ir/syntax.js';
import type { Shapes } from '../match/snapshot.js';
import { DumpKind, DumpList, type DumpText, hasText, NO_TEXT, type PassNames, Report } from './dump-list.js';
import { DumpLoader } from './dump-loader.js';
import { DumpReader, type Translation } from './dump-reader.js';
import type { Gaps } from './gaps.js';
import type { Parser } from './parser.js';
import { type ReadRemark, RemarkList } from './remark-list.js';

/** What the functions of one log have in common. */
export interface Log {
  readonly store: Store;
  readonly passNames: PassNames;
  /** A parser for the dumps of one function. */
  parser(shapes?: Shapes): Parser;
  /** Left out for a format that prints every pass. */
  readonly gaps?: Gaps;
  readonly readRemark?: ReadRemark;
  readonly moduleAt?: FunctionSource['moduleAt'];
  readonly declarations?: FunctionSource['declarations'];
}

/** One function of a log that prints it again and again: where its dumps lie, and after which passes. */
export class LoggedFunction implements FunctionSource {
  readonly inferred = true;
  readonly syntax: Syntax = LLVM_LIKE;
  readonly dumps: DumpList;
  readonly remarks: RemarkList;
  readonly moduleAt: FunctionSource['moduleAt'];
  present = true;
  module: string | undefined;
  bytes = 0;
  /** The latest dump of the whole function. */
  lastWhole: DumpText = NO_TEXT;
  private passes = 0;

  constructor(
    readonly name: string,
    private readonly log: Log,
  ) {
    this.dumps = new DumpList(log.passNames);
    this.remarks = new RemarkList(log.readRemark);
    this.moduleAt = log.moduleAt;
  }

  get declarations(): FunctionSource['declarations'] {
    return this.log.declarations;
  }

  get isFilteredOut(): boolean {
    return this.log.gaps?.isFilteredOut() ?? false;
  }

  get locationAdvice(): string | undefined {
    return this.log.parser().locationAdvice;
  }

  add(kind: DumpKind, pass: string, line: number, text: DumpText = NO_TEXT, report: Report = Report.None): void {
    this.dumps.push(kind, report, pass, line, text);
    if (this.dumps.amendsResult(this.dumps.length - 1)) return;
    this.bytes += text.end - text.start;
    if (kind === DumpKind.FragmentBefore) return;
    if (kind !== DumpKind.State) this.passes++;
    if (kind !== DumpKind.Partial && hasText(text)) this.lastWhole = text;
  }

  get hasRemarks(): boolean {
    return !this.remarks.isEmpty;
  }

  allRemarks(): Remark[] {
    return this.remarks.all();
  }

  countPasses(): number {
    return this.passes;
  }

  open(editor: Editor, problems: Problems, translation?: Translation): DumpReader {
    const { store, gaps } = this.log;
    return new DumpReader(
      this.dumps,
      new DumpLoader(store, this.log.parser(translation?.shapes), editor, problems),
      editor,
      gaps,
      this.remarks,
      translation,
    );
  }
}
