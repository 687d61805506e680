/** What a pass ran on. The code generator's banners mostly do not say. An unnamed function has the name ''. */
export type Unit =
  | { readonly is: 'module' | 'unknown' }
  | { readonly is: 'functions'; readonly names: readonly string[]; readonly component: boolean }
  /** `name` is that of its function. Where the banner lacks it, `loop` is what the banner calls the loop. */
  | { readonly is: 'loop'; readonly name: string | undefined; readonly loop?: string };

export interface Banner {
  readonly says:
    | 'start'
    | 'before'
    | 'after'
    | 'unchanged'
    /** `-filter-print-funcs` kept the dump out. */
    | 'filtered'
    /** The pass deleted its loop or component. */
    | 'invalidated'
    | 'deleted'
    | 'crash'
    /** The function follows, outside any pass. */
    | 'state'
    | 'nothing';
  readonly pass: string;
  readonly unit: Unit;
  /** Whether it comes from the legacy pass manager, which in today's releases runs only the code generator. */
  readonly codegen: boolean;
  /** Set where the whole module is printed because the pass deleted its unit. */
  readonly isInvalidated?: boolean;
  /** Set for `# After PASS`, which the machine verifier and `-print-after-isel` write. */
  readonly heading?: boolean;
}

const MODULE: Unit = { is: 'module' };
const UNKNOWN: Unit = { is: 'unknown' };
const NOTHING: Banner = { says: 'nothing', pass: '', unit: UNKNOWN, codegen: false };
export const START: Banner = { says: 'start', pass: '', unit: MODULE, codegen: false };
const STATE: Banner = { says: 'state', pass: '', unit: UNKNOWN, codegen: true };
/** Passes that only run other passes, or only print. */
export const CONTAINER = /Pass ?Manager|PassAdaptor|RepeatedPass|InlinerWrapperPass|^MachineFunction Printer/;

/** Passes over a component of the call graph that may change a function's parameters, and so its callers. */
export const PROMOTES = /^(?:ArgumentPromotionPass|AttributorCGSCCPass|OpenMPOptCGSCCPass)$|\(argpromotion\)$/;

export const promisesDump = (banner: Banner | undefined): boolean =>
  banner !== undefined && ['start', 'before', 'after', 'crash', 'state'].includes(banner.says);

/** Where LLVM 15 says that a machine pass changed nothing, it leaves out the short name that its other banners have. */
export const isSamePass = (plain: string, other: string): boolean => other === plain || other.startsWith(`${plain} (`);

export function isSameUnit(a: Unit, b: Unit): boolean {
  if (a.is === 'functions' && b.is === 'functions')
    return (
      a.component === b.component &&
      a.names.length === b.names.length &&
      a.names.every((name, at) => name === b.names[at])
    );
  return a.is === 'loop' && b.is === 'loop' ? a.name === b.name : a.is === b.is;
}

function parseUnit(text: string): Unit {
  if (text === '[module]') return MODULE;
  // loop %for.cond in function f
  const inFunction = text.startsWith('loop ') ? text.indexOf(' in function ') : -1;
  if (inFunction >= 0) return { is: 'loop', name: text.slice(inFunction + ' in function '.length) };
  // LLVM 14: Loop at depth 1 containing: %3<header><exiting>,%9<latch>
  if (/^(?:(?:Parallel )?Loop at depth |<unnamed loop>)/.test(text)) return { is: 'loop', name: undefined, loop: text };
  if (text.startsWith('(') && text.endsWith(')'))
    return { is: 'functions', names: text.slice(1, -1).split(', '), component: true };
  return { is: 'functions', names: [text], component: false };
}

/** Splits `SROAPass on f`, `Greedy Register Allocator (greedy)` and `Greedy Register Allocator (greedy) on f`. */
function parseSubject(subject: string): Omit<Banner, 'says'> {
  const text = subject.replace(/^\d+-(?=(?:\S+|[^ <]+<.*>) on )/, '');
  const first = text.indexOf(' on ');
  const head = text.slice(0, first);
  if (first > 0 && /^[^ <]+(?:<.*>)?$/.test(head.replaceAll('(anonymous namespace)', ''))) {
    return { pass: head, unit: parseUnit(text.slice(first + 4)), codegen: false };
  }
  const afterShortName = text.indexOf(') on ');
  const split = afterShortName > 0 ? afterShortName + 1 : text.endsWith(')') ? -1 : text.lastIndexOf(' on ');
  if (split < 0) return { pass: text, unit: UNKNOWN, codegen: text.includes(' ') };
  return { pass: text.slice(0, split).replace(/ \(\)$/, ''), unit: parseUnit(text.slice(split + 4)), codegen: true };
}

/** Every function has had its turn at a pipeline. */
export const END_OF_WALK: Banner = { ...NOTHING };

/** Stands for a banner that only repeats the name of a pass which has a dump. */
export const REDUNDANT: Banner = { ...NOTHING };

const ENDINGS: Readonly<Record<string, Banner['says']>> = {
  'omitted because no change': 'unchanged',
  'filtered out': 'filtered',
  invalidated: 'invalidated',
};

/** Reads what stands between `*** ` and ` ***`. Undefined if it is no banner. */
export function parseBanner(text: string): Banner | undefined {
  if (text.startsWith('IR Dump At Start')) return START;
  if (text === 'Final LLVM Code input to ISel' || text === 'Code after LSR') return STATE;
  const crash = /^Dump of (?:Module )?IR Before Last Pass (.*?)(?: Started| Filtered Out)?$/.exec(text);
  if (crash) return { says: 'crash', pass: crash[1], unit: UNKNOWN, codegen: false };
  const found = /^IR (Dump After|Dump Before|Deleted After|Pass) (.*)$/.exec(text);
  if (!found) return undefined;
  const [, verb, rest] = found;
  const ending = / (omitted because no change|filtered out|ignored|invalidated|\(invalidated\))$/.exec(rest);
  const subject = parseSubject(ending ? rest.slice(0, ending.index) : rest);
  if (ending?.[1] === 'ignored' && subject.pass === 'ModuleToFunctionPassAdaptor') return END_OF_WALK;
  if (ending?.[1] === 'ignored' || CONTAINER.test(subject.pass.replace(/<.*/, ''))) return NOTHING;
  if (verb === 'Deleted After') return { says: 'deleted', ...subject };
  if (ending?.[1] === '(invalidated)') return { says: 'after', ...subject, isInvalidated: true };
  if (verb === 'Dump Before') return { says: 'before', ...subject };
  return { says: ENDINGS[ending?.[1] ?? ''] ?? (verb === 'Pass' ? 'invalidated' : 'after'), ...subject };
}

const RUNNING =
  /^\s*(?:Running pass(?::| \d+)|BISECT: running pass \(\d+\)) (.*?)(?: \(\d+ (?:instruction|node)s?\))?$/;
/** How `-opt-bisect-limit` names the units of the legacy pass manager. */
const LEGACY_UNIT = /^(.*?) on (function|module|loop|SCC|region|basic block)(?: \((.*)\))?$/;

/** Reads a line such as `Running pass: SROAPass on f`, as a banner before that pass. */
export function parseRunning(line: string): Banner | undefined {
  const subject = RUNNING.exec(line)?.[1];
  if (subject === undefined || CONTAINER.test(subject.replace(/(?:<| on ).*/, ''))) return undefined;
  const [, pass, kind, name] = LEGACY_UNIT.exec(subject) ?? [];
  if (pass === undefined || (name === undefined && !pass.includes(' ')))
    return { says: 'before', ...parseSubject(subject) };
  const inFunction: Unit = kind === 'function' ? parseUnit(name ?? '') : { is: 'loop', name: undefined };
  return { says: 'before', pass, unit: kind === 'module' || kind === 'SCC' ? MODULE : inFunction, codegen: true };
}

/** Reads a line such as `# After Branch relaxation pass`, which is a banner only if machine code follows. */
export function parseHeading(line: string): Banner | undefined {
  const found = /^# (After|Before|In) (.+?):?\s*$/.exec(line);
  if (!found) return undefined;
  return found[1] === 'After' ? { says: 'after', pass: found[2], unit: UNKNOWN, codegen: true, heading: true } : STATE;
}
