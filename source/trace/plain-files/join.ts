/** Joins the functions of one plain file to those of the files before it. */
import type { LogBuilder } from '../../dumps/log-builder.js';
import { append } from '../../ir/collections.js';
import { symbolOf } from '../../ir/source.js';
import type { FileContent, Printed } from './file.js';
import { FilesFunction, type Stage } from './function.js';

/** Readers list what is no function, such as the rest of a module, under a name in brackets. */
const isFunction = ({ source }: Printed): boolean => !source.name.startsWith('(');

/** A reader puts the name with its enclosing scopes first among the aliases. */
const qualifiedName = ({ source }: Printed): string => source.aliases?.[0] ?? source.name;

/** The functions of one series of files. */
export class Joiner {
  readonly functions: FilesFunction[] = [];
  private readonly bySymbol = new Map<string, FilesFunction[]>();
  /** What has the lines of the last file that no reader knew. */
  private lines: FilesFunction | undefined;
  private last: FileContent['kind'] | undefined;

  /** With `pairsLoneFunctions`, the only function of a file continues the only one before it, whatever their names. */
  constructor(
    private readonly log: LogBuilder,
    private readonly pairsLoneFunctions: boolean,
  ) {}

  /** `content` is undefined for a file that was left out. */
  add(stage: Stage, content: FileContent | undefined): void {
    if (!content) for (const each of this.functions) each.add(stage, 'nothing', `partial: ${stage.file} was left out`);
    else if (content.kind === 'lines') this.addLines(stage, content.functions[0]);
    else this.addFunctions(stage, content);
    this.last = content?.kind;
  }

  /** The function that is left, if there is just one. */
  private get lone(): FilesFunction | undefined {
    const left = this.functions.filter((each) => each.present && (each === this.lines || isFunction(each.latest)));
    return left.length === 1 ? left[0] : undefined;
  }

  private addLines(stage: Stage, printed: Printed): void {
    const continued = (this.lines?.present ? this.lines : undefined) ?? this.lone;
    const isAmbiguous = !continued && this.functions.some(({ present }) => present);
    const remark = isAmbiguous
      ? 'no reader knows this file, so its lines are not divided among the functions'
      : undefined;
    continued?.add(stage, printed);
    this.lines = continued ?? this.create(stage, printed, !isAmbiguous && this.last === 'module', remark);
  }

  private addFunctions(stage: Stage, { kind, functions }: FileContent): void {
    const pairs = this.pair(functions);
    const [only, second] = functions.filter(isFunction);
    const { lone } = this;
    const isText = lone !== undefined && lone === this.lines && !isFunction(lone.latest);
    const isGuess = lone && only && !second && !pairs.has(only) && (this.pairsLoneFunctions || lone.name === '(text)');
    const continued = new Set([...pairs.values(), ...(isGuess ? [lone] : [])]);
    // Whether a function is still there says nothing about the plain lines that stood for several.
    const missing = this.functions.filter((each) => !continued.has(each) && (each !== this.lines || isText));
    if (kind === 'module') for (const each of missing) each.add(stage, 'absent');
    for (const printed of functions) {
      if (isGuess && printed === only) this.addUnderOtherName(lone, stage, printed);
      else if (pairs.has(printed)) pairs.get(printed)?.add(stage, printed);
      else this.create(stage, printed, this.last === 'module');
    }
    if (this.lines && continued.has(this.lines)) this.lines = undefined;
  }

  /** Pairs by name. Where several share a name, those in the same scope come first, and the rest pair in order. */
  private pair(functions: readonly Printed[]): Map<Printed, FilesFunction> {
    const pairs = new Map<Printed, FilesFunction>();
    const taken = new Set<FilesFunction>();
    for (const isExact of [true, false])
      for (const printed of functions.filter((each) => !pairs.has(each))) {
        const fits = (each: FilesFunction): boolean =>
          !taken.has(each) && (!isExact || qualifiedName(each.latest) === qualifiedName(printed));
        const found = this.bySymbol.get(symbolOf(printed.source.name))?.find(fits);
        if (found) taken.add(pairs.set(printed, found).get(printed) as FilesFunction);
      }
    return pairs;
  }

  private addUnderOtherName(earlier: FilesFunction, stage: Stage, printed: Printed): void {
    const { name } = printed.source;
    const remark = isFunction(earlier.latest)
      ? `${name} is taken to be ${earlier.latest.source.name}, as each is the only function of its file`
      : undefined;
    earlier.add(stage, printed, remark);
    append(this.bySymbol, symbolOf(name), earlier);
  }

  private create(stage: Stage, printed: Printed, isKnownNew: boolean, remark?: string): FilesFunction {
    const { log } = this;
    const symbol = symbolOf(printed.source.name);
    const created = new FilesFunction(log.uniqueName(symbol), stage, printed, isKnownNew, remark);
    append(this.bySymbol, symbol, created);
    this.functions.push(created);
    const index = isFunction(printed)
      ? log.functions.findLastIndex(({ name }) => !name.startsWith('(')) + 1
      : undefined;
    return log.list(created, index);
  }
}
