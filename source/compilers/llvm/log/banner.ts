/** Parses the lines with which LLVM introduces a dump or a pass, such as `*** IR Dump After SROAPass on f ***`. */

/** What a pass ran on: LLVM's "IR unit". The code generator's banners mostly leave it `unknown`. */
export interface IrUnit {
  readonly is: 'module' | 'scc' | 'function' | 'loop' | 'unknown';
  /** The functions that the banner names; for a loop, the function around it. An unnamed function is ''. */
  readonly names: readonly string[];
  /** How the banner describes a loop whose function it does not name. */
  readonly loop?: string;
}

export interface Banner {
  readonly says:
    | 'start'
    | 'before'
    | 'after'
    | 'unchanged'
    /** `-filter-print-funcs` or `-filter-passes` kept the dump out. */
    | 'filtered'
    /** The pass deleted its loop or SCC. */
    | 'invalidated'
    | 'deleted'
    /** `-print-on-crash` prints what the crashing pass was given. */
    | 'crash'
    /** The function follows, outside any pass, as under `-print-isel-input`. */
    | 'state'
    /** The banner is that of a pass manager, or is otherwise of no use. */
    | 'nothing';
  readonly pass: string;
  readonly unit: IrUnit;
  /** Whether it comes from the legacy pass manager, which in today's releases runs only the code generator. */
  readonly codegen: boolean;
  /** Set where the whole module is printed because the pass deleted its unit. */
  readonly isInvalidated?: boolean;
  /** Set for `# After PASS`, which the machine verifier and `-print-after-isel` write. */
  readonly isHeading?: boolean;
}

const MODULE: IrUnit = { is: 'module', names: [] };
const UNKNOWN: IrUnit = { is: 'unknown', names: [] };
const NOTHING: Banner = { says: 'nothing', pass: '', unit: UNKNOWN, codegen: false };
const STATE: Banner = { says: 'state', pass: '', unit: UNKNOWN, codegen: true };
export const START: Banner = { says: 'start', pass: '', unit: MODULE, codegen: false };
/** `ModuleToFunctionPassAdaptor` has run its passes on every function. */
export const END_OF_ADAPTOR: Banner = { ...NOTHING };
/** Replaces a banner that only repeats the name of a pass which has a dump. */
export const REDUNDANT: Banner = { ...NOTHING };

/** Passes that only run other passes, or only print. */
export const PASS_MANAGER = /Pass ?Manager|PassAdaptor|RepeatedPass|InlinerWrapperPass|^MachineFunction Printer/;

/** CGSCC passes that may change a function's parameters, and so its callers. */
export const PROMOTES_ARGUMENTS =
  /^(?:ArgumentPromotionPass|AttributorCGSCCPass|OpenMPOptCGSCCPass)$|\(argpromotion\)$/;

export const promisesDump = (banner: Banner | undefined): boolean =>
  banner !== undefined && ['start', 'before', 'after', 'crash', 'state'].includes(banner.says);

/** Whether a banner's dump shows what the pass was given, rather than what it left. */
export const isBeforePass = (banner: Banner | undefined): boolean =>
  banner?.says === 'before' || banner?.says === 'crash';

export const isFunctionOrScc = (unit: IrUnit | undefined): boolean => unit?.is === 'function' || unit?.is === 'scc';

export const isSameUnit = (a: IrUnit, b: IrUnit): boolean =>
  a.is === b.is && a.names.length === b.names.length && a.names.every((name, at) => name === b.names[at]);

function parseUnit(text: string): IrUnit {
  if (text === '[module]') return MODULE;
  // loop %for.cond in function f
  const inFunction = text.startsWith('loop ') ? text.indexOf(' in function ') : -1;
  if (inFunction >= 0) return { is: 'loop', names: [text.slice(inFunction + ' in function '.length)] };
  // LLVM 14: Loop at depth 1 containing: %3<header><exiting>,%9<latch>
  if (/^(?:(?:Parallel )?Loop at depth |<unnamed loop>)/.test(text)) return { is: 'loop', names: [], loop: text };
  if (text.startsWith('(') && text.endsWith(')')) return { is: 'scc', names: text.slice(1, -1).split(', ') };
  return { is: 'function', names: [text] };
}

/** Splits `SROAPass on f`, `Greedy Register Allocator (greedy)` and `Greedy Register Allocator (greedy) on f`. */
function parsePassAndUnit(printed: string): Omit<Banner, 'says'> {
  // -print-pass-numbers: 12-SROAPass on f
  const text = printed.replace(/^\d+-(?=(?:\S+|[^ <]+<.*>) on )/, '');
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

const ENDINGS: Readonly<Record<string, Banner['says']>> = {
  'omitted because no change': 'unchanged',
  'filtered out': 'filtered',
  invalidated: 'invalidated',
};

/** Reads what stands between `*** ` and ` ***`. Undefined if it is not a banner. */
export function parseBanner(text: string): Banner | undefined {
  if (text.startsWith('IR Dump At Start')) return START;
  if (text === 'Final LLVM Code input to ISel' || text === 'Code after LSR') return STATE;
  const crash = /^Dump of (?:Module )?IR Before Last Pass (.*?)(?: Started| Filtered Out)?$/.exec(text);
  if (crash) return { says: 'crash', pass: crash[1], unit: UNKNOWN, codegen: false };
  const found = /^IR (Dump After|Dump Before|Deleted After|Pass) (.*)$/.exec(text);
  if (!found) return undefined;
  const [, verb, rest] = found;
  const ending = / (omitted because no change|filtered out|ignored|invalidated|\(invalidated\))$/.exec(rest);
  const run = parsePassAndUnit(ending ? rest.slice(0, ending.index) : rest);
  if (ending?.[1] === 'ignored' && run.pass === 'ModuleToFunctionPassAdaptor') return END_OF_ADAPTOR;
  if (ending?.[1] === 'ignored' || PASS_MANAGER.test(run.pass.replace(/<.*/, ''))) return NOTHING;
  if (verb === 'Deleted After') return { says: 'deleted', ...run };
  if (ending?.[1] === '(invalidated)') return { says: 'after', ...run, isInvalidated: true };
  if (verb === 'Dump Before') return { says: 'before', ...run };
  return { says: ENDINGS[ending?.[1] ?? ''] ?? (verb === 'Pass' ? 'invalidated' : 'after'), ...run };
}

const RUNNING =
  /^\s*(?:Running pass(?::| \d+)|BISECT: running pass \(\d+\)) (.*?)(?: \(\d+ (?:instruction|node)s?\))?$/;
/** How `-opt-bisect-limit` names the units of the legacy pass manager. */
const LEGACY_UNIT = /^(.*?) on (function|module|loop|SCC|region|basic block)(?: \((.*)\))?$/;

/** Reads a line such as `Running pass: SROAPass on f`, as a banner before that pass. */
export function parseRunning(line: string): Banner | undefined {
  const run = RUNNING.exec(line)?.[1];
  if (run === undefined || PASS_MANAGER.test(run.replace(/(?:<| on ).*/, ''))) return undefined;
  const [, pass, kind, name] = LEGACY_UNIT.exec(run) ?? [];
  if (pass === undefined || (name === undefined && !pass.includes(' ')))
    return { says: 'before', ...parsePassAndUnit(run) };
  const inFunction: IrUnit = kind === 'function' ? parseUnit(name ?? '') : { is: 'loop', names: [] };
  return { says: 'before', pass, unit: kind === 'module' || kind === 'SCC' ? MODULE : inFunction, codegen: true };
}

/** Reads a line such as `# After Branch relaxation pass`, which is a banner only if machine code follows. */
export function parseHeading(line: string): Banner | undefined {
  const [, when, pass] = /^# (After|Before|In) (.+?):?\s*$/.exec(line) ?? [];
  if (when === undefined) return undefined;
  return when === 'After' ? { says: 'after', pass, unit: UNKNOWN, codegen: true, isHeading: true } : STATE;
}
