import type { DumpPair } from '../../../dumps/gaps.js';

/**
 * A silent pass is one that `-print-after-all` prints nothing for, because it is not registered under an option's name or is
 * registered as an analysis. Its changes show in the next dump. The list is from `-debug-pass=Structure` of LLVM 14, 19
 * and 22, and `npm run sweep` fails on a change that it lacks.
 */
interface SilentPass {
  readonly name: string;
  /** Matches the module's triple, or the names of the target's passes. */
  readonly target?: RegExp;
  /** The printed pass that follows it. */
  readonly next?: RegExp;
  /** Text that the pass adds or removes. If this is given, the pass is a suspect only where such text has changed. */
  readonly sign?: RegExp;
  /** `-print-changed` prints all other passes over machine code, but not those over the module. */
  readonly isModulePass?: boolean;
}

export const OUTLINER = 'Machine Outliner (machine-outliner)';

const X86 = /^(?:x86|i\d86)/i;
const ARM = /^(?:arm(?!64)|thumb)/i;
const MIPS = /^mips/i;
const GPU = /^(?:nvptx|amdg)/i;
const NVPTX = /^nvptx/i;
const WASM = /^(?:wasm|WebAssembly)/;
const LATE = /^Contiguously Lay Out Funclets/;
const AFTER_SELECTION = /^(?:Finalize ISel|Argument Stack Rebase)/;
const BEFORE_ALLOCATION = /^(?:Detect Dead Lanes|Eliminate PHI nodes|(?:Fast )?Tile Register Pre)/;
const PROTECTOR = 'Insert stack protectors';

const SILENT: readonly SilentPass[] = [
  { name: OUTLINER, sign: /@OUTLINED_FUNCTION/g, isModulePass: true },
  { name: PROTECTOR, sign: /@llvm\.stackprotector\(/g },
  { name: 'Live Interval Analysis', sign: /^0B\t/gm },
  {
    name: 'Live Interval Analysis',
    next: /^(?:Register Coalescer|PowerPC TLS Dynamic Call|SI Whole Quad Mode|SI Pre-allocate WWM)/,
  },
  { name: 'Debug Variable Analysis', sign: /TracksDebugUserValues/g },
  { name: 'Local Dynamic TLS Access Clean-up', next: AFTER_SELECTION, sign: /TLS_base_addr/g },
  { name: 'X86 PIC Global Base Reg Initialization', next: AFTER_SELECTION, sign: /MOVPC32r|_GLOBAL_OFFSET_TABLE_/g },
  { name: 'X86 Windows Fixup Buffer Security Check', next: /^X86 Fixup SetCC/, sign: /__security_cookie/g },
  { name: 'X86 DynAlloca Expander', next: BEFORE_ALLOCATION, sign: /\b(?:DYN|WIN)_ALLOCA/g },
  { name: 'Tile Register Pre-configure', next: BEFORE_ALLOCATION, sign: /LDTILECFG/g },
  { name: 'X86 Indirect Branch Tracking', next: /^(?:Compressing EVEX|X86 Byte)/, sign: /\bENDBR/g },
  { name: 'X86 vzeroupper inserter', next: /^(?:Compressing EVEX|X86 Byte)/, sign: /\bVZEROUPPER/g },
  { name: 'X86 Atom pad short functions', next: /^X86 LEA Fixup/, sign: /\bNOOP/g },
  { name: 'X86 insert wait instruction', target: X86, next: LATE, sign: /\bWAIT\b/g },
  { name: 'ARM MLA / MLS expansion pass', next: /^ARM pre- register/, sign: /\bVN?ML[AS]/g },
  { name: 'ARM A15 S->D optimizer', target: ARM, next: BEFORE_ALLOCATION, sign: /\bVDUPLN/g },
  { name: 'Thumb IT blocks insertion pass', next: /^(?:MVE VPT|PostRA Machine)/, sign: /\bt2IT\b/g },
  { name: 'optimise barriers pass', target: ARM, next: LATE, sign: /DMB\b/g },
  { name: 'RISC-V Zacas ABI fix', target: /^risc/i, next: /^(?:Lower Garbage|Canonicalize nat)/, sign: /\bfence /g },
  { name: 'RISC-V Landing Pad Setup', next: /^RISC-V VMV0/, sign: /\$x7 = LUI/g },
  { name: 'Mips OptimizePICCall', target: MIPS, next: BEFORE_ALLOCATION },
  { name: 'Mips pseudo instruction expansion pass', next: /^microMIPS instruction size/ },
  { name: 'Mips Constant Islands', target: MIPS, next: LATE },
  { name: 'SPARC Delay Slot Filler', target: /^sparc/i, next: /^(?:Contiguously Lay Out|Errata workaround)/ },
  { name: 'MSP430 Branch Selector', target: /^msp430/i, next: LATE },
  { name: 'AVR Frame Analyzer', target: /^avr/i, next: AFTER_SELECTION },
  { name: 'WebAssembly Lower RefTypes Int-Ptr Conversions', target: WASM, next: /^Safe Stack/ },
  { name: 'WebAssembly Fix br_table Defaults', next: AFTER_SELECTION, sign: /\bBR_TABLE_.*/g, target: WASM },
  { name: 'WebAssembly Clean Code After Trap', next: AFTER_SELECTION, sign: /\bUNREACHABLE/g, target: WASM },
  // It has no name of its own, and is called by its class.
  { name: 'CoalesceFeaturesAndStripAtomics', target: /^wasm/, next: /^Expand Atomic/ },
  { name: 'Infer address spaces', target: /^amdg/, next: /^Expand Atomic/ },
  { name: 'Infer address spaces', target: NVPTX, next: /^NVPTX lower atomics/ },
  { name: 'Speculatively execute instructions', target: GPU, next: /^Straight line strength/ },
  { name: 'Expand variadic functions', next: /^(?:Lower ctors and dtors for NVPTX|AMDGPU Inline All)/ },
  { name: 'NVPTX Image Optimizer', next: /^Assign valid PTX names/ },
  { name: 'NVPTX Replace Image Handles', target: NVPTX, next: AFTER_SELECTION },
  {
    name: 'NVPTX Prolog Epilog Pass',
    target: NVPTX,
    next: /^(?:Remove Redundant DEBUG|NVPTX optimize redundant cvta)/,
  },
  { name: 'SPIRV Legalize Implicit Binding', next: /^SPIRV Legalize Zero/ },
];

const SELECTS = /Instruction Selection|IRTranslator|DAGToDAG|ISelPass$/;

/** The silent passes that may have made a change. `target` is the module's triple, if the log has it. */
export function silentPasses(pair: DumpPair, target: string | undefined): string[] {
  const { before, after, pass, next, reported, earlier } = pair;
  const [old, fresh] = [before, after].map(({ snapshot }) => snapshot.traits.language);
  if (old !== fresh) {
    const isProtected = /StackGuard|__stack_chk|__security_cookie|STACK_GUARD/.test(after.text);
    return [
      ...(isProtected && !before.text.includes('@llvm.stackprotector') ? [PROTECTOR] : []),
      ...(SELECTS.test(pass ?? '') ? [] : ['instruction selection']),
    ];
  }
  const passes = [...earlier, pass ?? '', next];
  const suspects = SILENT.filter(
    (silent) =>
      (!reported || silent.isModulePass) &&
      (silent.next?.test(next) ?? true) &&
      (!silent.target || (target ? [target] : passes).some((name) => silent.target?.test(name))) &&
      // A release that prints the pass has done so by now.
      !passes.some((name) => name.startsWith(silent.name)) &&
      showsSign(silent, before.text, after.text),
  );
  return [...new Set(suspects.map(({ name }) => name))];
}

function showsSign({ sign, next }: SilentPass, before: string, after: string): boolean {
  if (!sign) return true;
  const [old, fresh] = [before, after].map((text) => text.match(sign)?.join());
  // Where the pass's place is not known, other passes may copy or drop what it made: only the first one counts.
  return old !== fresh && (next !== undefined || old === undefined);
}
