/**
 * Decides whether a section can be read when the input stalls, before the next banner has come, with the same result.
 * LLVM marks the end of a function, but not that of a module or a loop. So a section counts as complete when it has the
 * functions that its banner and module lead one to expect, and the definitions that their lines refer to.
 */
import type { Store } from '../../../input/store.js';
import { promisesDump } from './banner.js';
import type { Module } from './module.js';
import type { Section } from './section.js';

/** A string, or a numbered attribute group, metadata node or global, with ` = ` if the line defines it. */
const NUMBERED = /"[^"\n]*"|([#!@])(\d+)( = )?/g;
/** The text of a section is searched in pieces of whole lines, as a module may be too long for one string. */
const PIECE = 32 * 1024 * 1024;

/** `end` is the offset that the section has reached. If more functions follow after all, they are only additions. */
export function isComplete(section: Section, end: number, module: Module, store: Store): boolean {
  const { banner, functions } = section;
  if (section.isDamaged || section.fragment) return false;
  if (banner && !promisesDump(banner)) return true;
  // The verifier's verdict follows a heading's dump, and a crash ends the log anyway.
  if (functions.length === 0 || banner?.isHeading || banner?.says === 'crash') return false;
  if (functions[0].isMachineCode) return true;
  if (banner && !section.printsModule) return hasExpectedFunctions(section, module);
  const { areDefined, usesNumberedGlobals } = findReferences(store, functions[0].start, end);
  // The definitions come after the last function.
  if (section.definitions) return areDefined;
  const mayRenumber = usesNumberedGlobals || section.numberedGlobals.length > 0;
  return areDefined && !mayRenumber && hasExpectedFunctions(section, module);
}

function hasExpectedFunctions(section: Section, module: Module): boolean {
  const { banner, functions, moduleId, scopeFunction } = section;
  const printed = new Set(functions.map(({ name }) => name));
  const named = banner?.unit.names ?? [];
  if (!section.printsModule && banner && banner.unit.is !== 'module') {
    // A filter may keep some of an SCC out.
    return named.length < 2 || named.every((name) => printed.has(name) || !module.functions.has(name));
  }
  // It takes all of the functions to tell whether another run of the first pass begins another compile.
  if (banner && module.firstSection !== section && banner.pass === module.firstSection?.banner?.pass) return false;
  const isNewModule = moduleId !== undefined && module.id !== undefined && moduleId !== module.id;
  const known = isNewModule ? [] : module.live().map(({ symbol }) => symbol);
  return [...named, ...known].concat(scopeFunction ?? []).every((name) => printed.has(name));
}

/** LLVM prints attribute groups and metadata in the order of their numbers, so only the highest of each kind matters. */
function findReferences(
  store: Store,
  start: number,
  end: number,
): { areDefined: boolean; usesNumberedGlobals: boolean } {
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
  return { areDefined: used['#'] <= defined['#'] && used['!'] <= defined['!'], usesNumberedGlobals: used['@'] >= 0 };
}
