import type { Store } from '../../../input/store.js';
import { promisesDump } from './banner.js';
import type { Module } from './module.js';
import type { Section } from './section.js';

/** A string, or a numbered attribute group, metadata node or global, with ` = ` if the line defines it. */
const NUMBERED = /"[^"\n]*"|([#!@])(\d+)( = )?/g;
/** The text of a section is searched in pieces of whole lines, as a module may be too long for one string. */
const PIECE = 32 * 1024 * 1024;

/**
 * Whether a section can be read before the next banner has come, with the same result. LLVM marks the end of a
 * function, but not that of a module or a loop, so this goes by what the section has promised: its banner names
 * functions, and their lines refer to definitions. If more functions follow after all, they are only additions.
 *
 * `end` is the offset that the section has reached.
 */
export function isWhole(section: Section, end: number, module: Module, store: Store): boolean {
  const { banner, functions } = section;
  if (section.damaged || section.fragment) return false;
  if (banner && !promisesDump(banner)) return true;
  // The verifier's verdict follows a heading's dump, and a crash ends the log anyway.
  if (functions.length === 0 || banner?.heading || banner?.says === 'crash') return false;
  if (functions[0].machine) return true;
  if (banner && section.module === undefined) return hasExpectedFunctions(section, module);
  const { isDefined, hasGlobals } = references(store, functions[0].start, end);
  // The definitions come after the last function.
  if (section.definitions) return isDefined;
  const isNumbered = hasGlobals || section.numbered.length > 0;
  return isDefined && !isNumbered && hasExpectedFunctions(section, module);
}

function hasExpectedFunctions(section: Section, module: Module): boolean {
  const { banner, functions, module: id, scope } = section;
  const printed = new Set(functions.map(({ name }) => name));
  const unit = banner?.unit;
  const named = unit?.is === 'functions' ? unit.names : unit?.is === 'loop' && unit.name ? [unit.name] : [];
  if (id === undefined && unit && unit.is !== 'module') {
    // A filter may keep some of a component out.
    return named.length < 2 || named.every((name) => printed.has(name) || !module.functions.has(name));
  }
  // Whether the opening pass begins another compile is told from all of its functions.
  if (banner && module.opening !== section && banner.pass === module.opening?.banner?.pass) return false;
  const isNewModule = id !== undefined && module.id !== undefined && id !== module.id;
  const known = isNewModule ? [] : module.live().map(({ name }) => name);
  return [...named, ...known, ...(typeof scope === 'object' ? [scope.function] : [])].every((name) =>
    printed.has(name),
  );
}

/** LLVM prints attribute groups and metadata in the order of their numbers, so the highest of each kind tells. */
function references(store: Store, start: number, end: number): { isDefined: boolean; hasGlobals: boolean } {
  const used: Record<string, number> = { '#': -1, '!': -1, '@': -1 };
  const defined = { ...used };
  for (let at = start; at < end; ) {
    const piece = store.text(at, Math.min(end, at + PIECE), 'latin1');
    const text = piece.slice(0, piece.lastIndexOf('\n') + 1 || piece.length);
    for (const [, sigil, number, defines] of text.matchAll(NUMBERED)) {
      const highest = defines ? defined : used;
      if (sigil) highest[sigil] = Math.max(highest[sigil], Number(number));
    }
    at += text.length;
  }
  return { isDefined: used['#'] <= defined['#'] && used['!'] <= defined['!'], hasGlobals: used['@'] >= 0 };
}
