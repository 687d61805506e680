/** Joins the functions of one plain file to those of the files before it. */
import type { LogBuilder } from '../../dumps/log-builder.js';
import { append } from '../../ir/collections.js';
import { symbolOf } from '../../ir/source.js';
import { type FileContent, type Printed, TEXT } from './file.js';
import { FilesFunction, type Stage } from './function.js';

/** Readers list what is no function, such as the rest of a module, under a name in brackets. */
const isFunction = ({ source }: Printed): boolean => !source.name.startsWith('(');

const isText = ({ name }: FilesFunction): boolean => symbolOf(name) === TEXT;

/** A reader puts the name with its enclosing scopes first among the aliases. */
const qualifiedName = ({ source }: Printed): string => source.aliases?.[0] ?? source.name;

/** The functions of one series of files. */
export class Joiner {
  readonly functions: FilesFunction[] = [];
  private readonly bySymbol = new Map<string, FilesFunction[]>();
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
    const left = this.functions.filter(
      (each) => each.present && (isFunction(each.latest) || each.latest.source.name === TEXT),
    );
    return left.length === 1 ? left[0] : undefined;
  }

  private addLines(stage: Stage, printed: Printed): void {
    const continued = this.lone ?? this.functions.find((each) => each.present && isText(each));
    const others = this.functions.filter((each) => each.present && each !== continued);
    const isAmbiguous = continued ? isText(continued) : others.length > 0;
    continued?.add(stage, printed);
    const { name } = continued ?? this.create(stage, printed, !isAmbiguous && this.last === 'module');
    if (!isAmbiguous) return;
    for (const each of others)
      each.add(stage, 'nothing', `partial: no reader knows ${stage.file}; its lines are in ${name}`);
  }

  private addFunctions(stage: Stage, { kind, functions }: FileContent): void {
    const pairs = this.pair(functions);
    const [only, second] = functions.filter(isFunction);
    const { lone } = this;
    const isGuess = lone && only && !second && !pairs.has(only) && (this.pairsLoneFunctions || isText(lone));
    const continued = new Set([...pairs.values(), ...(isGuess ? [lone] : [])]);
    // Plain lines that have become several functions were not removed.
    const missing = this.functions.filter((each) => !continued.has(each) && !(isText(each) && only));
    if (kind === 'module') for (const each of missing) each.add(stage, 'absent');
    if (kind === 'damaged') for (const each of missing) each.add(stage, 'nothing', `partial: ${stage.file} is cut off`);
    for (const printed of functions) {
      if (isGuess && printed === only) this.addUnderOtherName(lone, stage, printed);
      else if (pairs.has(printed)) pairs.get(printed)?.add(stage, printed);
      else this.create(stage, printed, this.last === 'module');
    }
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
        if (!found) continue;
        pairs.set(printed, found);
        taken.add(found);
      }
    return pairs;
  }

  private addUnderOtherName(earlier: FilesFunction, stage: Stage, printed: Printed): void {
    const { name } = printed.source;
    const remark = isFunction(earlier.latest)
      ? `${name} is taken to be ${earlier.latest.source.name}, as each is the only function of its file`
      : undefined;
    if (isText(earlier)) earlier.name = this.log.uniqueName(symbolOf(name));
    earlier.add(stage, printed, remark);
    append(this.bySymbol, symbolOf(name), earlier);
  }

  private create(stage: Stage, printed: Printed, isKnownNew: boolean): FilesFunction {
    const { log } = this;
    const symbol = symbolOf(printed.source.name);
    const created = new FilesFunction(log.uniqueName(symbol), stage, printed, isKnownNew);
    append(this.bySymbol, symbol, created);
    this.functions.push(created);
    const index = isFunction(printed)
      ? log.functions.findLastIndex(({ name }) => !name.startsWith('(')) + 1
      : undefined;
    return log.list(created, index);
  }
}
