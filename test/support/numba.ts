/** Reads Numba's logs by the list of variables that it prints after each instruction. */
import type { Dump, Meaning, Reading } from './dump-judge.js';

function meaningOf(line: string): Meaning {
  const text = line.trim();
  if (/^label \d+:$/.test(text)) return { code: text, label: text.slice('label '.length, -1), uses: [] };
  const list = text.endsWith(' []') ? text.length - 3 : text.lastIndexOf(" ['");
  const code = (list < 0 ? text : text.slice(0, list)).trim().replace(/(Var\(\S+), [^)]*/g, '$1');
  const names: string[] = list < 0 ? [] : JSON.parse(text.slice(list).replaceAll("'", '"'));
  const [first, second, ...rest] = code.split(/,? +/);
  if (first === 'index_var') return { code, defines: rest[0], uses: [] };
  if (first.startsWith('LoopNest')) return { code, uses: code.split(/[ ,()]+/).filter((word) => !(Number(word) >= 0)) };
  // The rest of a constant, or a line that describes a parallel loop.
  if (!line.startsWith('    ')) return { code, uses: [] };
  if (second === '=' && !first.endsWith(']')) {
    // The list has the result too, and some instructions list it only once though they also use it.
    const isReused = rest.some((word) => word === first || word.endsWith(`hs=${first}`));
    return { code, defines: first, uses: names.filter((name) => name !== first || isReused) };
  }
  if (first === 'del' && names.length === 0) return { code, uses: [second] };
  if (first === 'jump') return { code, uses: [], targets: [second] };
  if (first === 'branch') return { code, uses: names, targets: rest };
  return { code, uses: names, targets: first === 'return' || [first, second].includes('raise') ? [] : undefined };
}

const LAST_PASSES: Record<string, string> = { full_parfor_gufunc: 'nopython_backend', object: 'object_mode_back_end' };

/** Compiles nest, so a dump belongs to the innermost unfinished one of its name. */
export function readNumba(log: string): Reading {
  const functions = new Map<string, Dump[]>();
  const counts = new Map<string, number>();
  const open: { name: string; dumps: Dump[] }[] = [];
  const sections = log.split(/^-*(\S+: \w+: AFTER .*?)-*\n/m);
  for (let at = 1; at < sections.length; at += 2) {
    const [name, pipeline, after] = sections[at].split(': ');
    const pass = after.slice('AFTER '.length);
    // What Numba lifts out of a function, or makes for a parallel loop, is compiled from IR and not from bytecode.
    const isFromIr =
      pipeline === 'object'
        ? pass === 'strip_phis'
        : pass === 'ir_processing' && !sections[at - 2].includes('fixup_args');
    if (pass === 'translate_bytecode' || isFromIr) {
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      open.push({ name, dumps: [] });
      functions.set(count > 1 ? `${name}#${count}` : name, open[open.length - 1].dumps);
    }
    const own = open.findLastIndex((compile) => compile.name === name);
    const text = sections[at + 1];
    const end = text.search(/(?<=(?:'| \[)\])\n\n/);
    open[own].dumps.push({ pass, lines: text.slice(0, end).split('\n') });
    if (pass === (LAST_PASSES[pipeline] ?? 'dump_parfor_diagnostics')) open.splice(own, 1);
  }
  return { functions, meaningOf, lasts: () => true, isHeaded: () => true };
}
