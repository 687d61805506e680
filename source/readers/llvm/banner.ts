/** What a pass ran on. The code generator's banners mostly do not say. */
export type Unit =
  | { readonly is: 'module' | 'unknown' }
  | { readonly is: 'functions'; readonly names: readonly string[]; readonly component: boolean }
  | { readonly is: 'loop'; readonly name: string | undefined };

export interface Banner {
  readonly says: 'start' | 'before' | 'after' | 'unchanged' | 'unprinted' | 'deleted' | 'crash' | 'nothing';
  readonly pass: string;
  readonly unit: Unit;
  /** Whether it comes from the code generator's pass manager. */
  readonly codegen: boolean;
}

const MODULE: Unit = { is: 'module' };
const UNKNOWN: Unit = { is: 'unknown' };
const NOTHING: Banner = { says: 'nothing', pass: '', unit: UNKNOWN, codegen: false };
/** Passes that only run other passes. */
const CONTAINER = /PassManager|PassAdaptor|RepeatedPass|InlinerWrapperPass/;

function parseUnit(text: string): Unit {
  if (text === '[module]') return MODULE;
  // loop %for.cond in function f
  const inFunction = text.startsWith('loop ') ? text.indexOf(' in function ') : -1;
  if (inFunction >= 0) return { is: 'loop', name: text.slice(inFunction + ' in function '.length) };
  // LLVM 14: Loop at depth 1 containing: %3<header><exiting>,%9<latch>
  if (/^(?:(?:Parallel )?Loop at depth |<unnamed loop>)/.test(text)) return { is: 'loop', name: undefined };
  if (text.startsWith('(') && text.endsWith(')'))
    return { is: 'functions', names: text.slice(1, -1).split(', '), component: true };
  return { is: 'functions', names: [text], component: false };
}

/** Splits `SROAPass on f`, `Greedy Register Allocator (greedy)` and `Greedy Register Allocator (greedy) on f`. */
function parseSubject(subject: string): Omit<Banner, 'says'> {
  const text = subject.replace(/^\d+-(?=\S+ on )/, '');
  const first = text.indexOf(' on ');
  const head = text.slice(0, first);
  if (first > 0 && /^[^ <]+(?:<.*>)?$/.test(head.replaceAll('(anonymous namespace)', ''))) {
    return { pass: head, unit: parseUnit(text.slice(first + 4)), codegen: false };
  }
  const afterShortName = text.indexOf(') on ');
  const split = afterShortName > 0 ? afterShortName + 1 : text.endsWith(')') ? -1 : text.lastIndexOf(' on ');
  if (split < 0) return { pass: text, unit: UNKNOWN, codegen: text.includes(' ') };
  return { pass: text.slice(0, split), unit: parseUnit(text.slice(split + 4)), codegen: true };
}

/** Reads what stands between `*** ` and ` ***`. Undefined if it is no banner. */
export function parseBanner(text: string): Banner | undefined {
  if (text.startsWith('IR Dump At Start')) return { says: 'start', pass: '', unit: MODULE, codegen: false };
  const crash = /^Dump of (?:Module )?IR Before Last Pass (.*?)(?: Started| Filtered Out)?$/.exec(text);
  if (crash) return { says: 'crash', pass: crash[1], unit: UNKNOWN, codegen: false };
  const found = /^IR (Dump After|Dump Before|Deleted After|Pass) (.*)$/.exec(text);
  if (!found) return undefined;
  const [, verb, rest] = found;
  const ending = / (omitted because no change|filtered out|ignored|invalidated|\(invalidated\))$/.exec(rest);
  const subject = parseSubject(ending ? rest.slice(0, ending.index) : rest);
  if (ending?.[1] === 'ignored' || CONTAINER.test(subject.pass.replace(/<.*/, ''))) return NOTHING;
  if (verb === 'Deleted After') return { says: 'deleted', ...subject };
  if (verb === 'Dump Before') return { says: 'before', ...subject };
  if (ending?.[1] === 'omitted because no change') return { says: 'unchanged', ...subject };
  return { says: verb === 'Pass' || ending?.[1] === 'filtered out' ? 'unprinted' : 'after', ...subject };
}
