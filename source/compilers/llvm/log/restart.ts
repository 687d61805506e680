import type { Banner } from './banner.js';
import type { DumpProbe } from './dump-probe.js';
import type { Module } from './module.js';
import type { Section } from './section.js';

/** Passes that begin LLVM's own pipelines, and run once in them. */
const OPENERS = /^(?:Annotation2MetadataPass|MemProfRemoveInfo|EntryExitInstrumenterPass|Lower 'expect' Intrinsics)/;

/** Whether the optimizer is at work again in a module that has gone to the code generator. */
function optimizesAgain(module: Module, { functions }: Section, { codegen, unit, says, pass }: Banner): boolean {
  // The code generator has one-word names too, but those passes print machine code or nothing.
  if (codegen || unit.is === 'unknown' || (says !== 'after' && says !== 'before') || functions[0]?.machine)
    return false;
  const isMachine = module.functions.get(functions[0]?.name)?.machine === true;
  return module.inCodegen || (isMachine && unit.is !== 'module' && !pass.includes('Machine'));
}

/** Whether a dump of the module is nearer to how the compile began than to where it has got. */
function goesBack(module: Module, opening: Section, section: Section, probe: DumpProbe): boolean {
  const first = new Map(opening.functions.map((printed) => [printed.name, printed]));
  let balance = 0;
  for (const printed of section.functions) {
    const [start, source] = [first.get(printed.name), module.functions.get(printed.name)?.source];
    if (source && !source.present) return true;
    if (start && source) balance += probe.overlap(printed, start) - probe.overlap(printed, source.lastWhole);
  }
  return balance > 0;
}

/** Whether a section begins another compile, although it names no other module. A JIT uses one name for all. */
export function startsOver(module: Module, section: Section, probe: DumpProbe): boolean {
  const { banner, functions } = section;
  if (!banner) return false;
  if (banner.says === 'start') return module.hasPasses;
  if (optimizesAgain(module, section, banner)) return true;
  const { opening } = module;
  if (module.hasStart && !module.hasMachineCode) return false;
  if (!opening || banner.pass !== opening.banner?.pass || banner.says !== opening.banner.says) return false;
  if (functions.length === 0 || functions[0].machine || section.isLoop) return false;
  const tracked = module.functions.get(functions[0].name);
  const isOverModule =
    banner.unit.is === 'module' ||
    (section.module !== undefined && banner.unit.is === 'unknown' && section.scope === undefined);
  if (!isOverModule) {
    // A pass over one function cannot be the first to see it, once the whole module has been printed.
    const isListed = module.id !== undefined && opening.module === undefined;
    return (
      section.module === undefined &&
      (tracked?.machine === true || (isListed && (!tracked || OPENERS.test(banner.pass))))
    );
  }
  if (module.lastPass === banner.pass && !module.hasMachineCode) {
    // The verifier ends one compile and begins the next, and changes nothing.
    const differs = functions.some((printed) => {
      const source = module.functions.get(printed.name)?.source;
      return !source || !probe.isReprint(source.lastWhole, printed);
    });
    return banner.pass === 'VerifierPass' && differs;
  }
  return module.hasMachineCode || OPENERS.test(banner.pass) || goesBack(module, opening, section, probe);
}

/**
 * Whether a pass over one function may be the first of another compile. It may as well be a second run that undoes what
 * was done since the first, so this is only a reason to doubt that the log is of one whole pipeline.
 */
export function mayStartOver(module: Module, section: Section, probe: DumpProbe): boolean {
  const { opening } = module;
  const isOpeningPass = opening !== section && opening?.banner?.pass === section.banner?.pass;
  return opening !== undefined && isOpeningPass && goesBack(module, opening, section, probe);
}
