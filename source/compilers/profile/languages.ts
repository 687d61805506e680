import type { Passage } from '../../dumps/dump-list.js';
import type { Complain, Parser } from '../../dumps/parser.js';
import { cached } from '../../ir/collections.js';
import { Shapes, type Snapshot } from '../../match/snapshot.js';
import { GrammarParser } from './parser.js';
import type { Preambles } from './preambles.js';
import type { Language, Pattern } from './profile.js';
import type { TimeLimit } from './time-limit.js';

/** Chooses among a profile's `languages`. The functions of a log share one. */
export class Languages {
  /** All that a parser may try on the lines of a dump. */
  readonly patterns: readonly Pattern[];
  readonly dependOnPass: boolean;
  private readonly byPass = new Map<string, readonly Language[]>();
  private readonly passPatterns: readonly Pattern[];

  constructor(
    private readonly all: readonly Language[],
    readonly limit: TimeLimit,
    readonly preambles: Preambles,
  ) {
    this.patterns = [...new Set(all.flatMap(({ text, patterns }) => (text ? [text, ...patterns] : patterns)))];
    this.passPatterns = all.flatMap(({ pass }) => pass ?? []);
    this.dependOnPass = this.passPatterns.length > 0;
  }

  /** Those that a dump may be in, by the pass that left it. That is empty for a compile's input. */
  after(name: string): readonly Language[] {
    const choose = () => this.all.filter(({ pass }) => pass?.expression.test(name) ?? true);
    return cached(this.byPass, name, () => this.limit.run(choose, this.passPatterns, name));
  }

  /** Equal for two passes if their dumps are read by the same rules. */
  keyAfter(name: string): string {
    return this.after(name)
      .map((language) => this.all.indexOf(language))
      .join();
  }
}

/** Reads each dump of one function with the grammar that fits it. */
export class ProfileParser implements Parser {
  private readonly parsers = new Map<Language, Parser>();
  private preamble = '';

  constructor(
    private readonly languages: Languages,
    /** The pass that left each dump, by the dump's offset. */
    private readonly passes: ReadonlyMap<number, string> | undefined,
    private readonly shapes: Shapes = new Shapes(),
  ) {}

  parse(text: string, complain: Complain, offset: number): Snapshot {
    const { limit, patterns } = this.languages;
    const candidates = this.languages.after(this.passes?.get(offset) ?? '');
    const parse = (): Snapshot => {
      const lines = candidates.length > 1 ? text.split('\n') : [];
      const fits = ({ text }: Language): boolean => !text || lines.some((line) => text.expression.test(line));
      const language = candidates.find(fits) as Language;
      const parser = cached(this.parsers, language, () => new GrammarParser(language.grammar, this.shapes));
      return parser.parse(text, complain, offset, this.preamble);
    };
    return limit.isNeededFor(text) ? limit.run(parse, patterns, `${this.preamble}${text}`) : parse();
  }

  /** A function's lines mean the same under any preamble, so a new one is no reason to parse them again. */
  readDefinitions(definitions: Passage | undefined): boolean {
    this.preamble = definitions ? this.languages.preambles.textOf(definitions) : '';
    return false;
  }

  rulesAt(offset: number): string {
    return this.passes ? this.languages.keyAfter(this.passes.get(offset) ?? '') : '';
  }
}
