import type { DumpFile } from '../../../dumps/format.js';

export type PassKind = 'tree' | 'ipa' | 'rtl';

/** What a file's name says, which is all that tells its pass. */
export interface DumpName {
  readonly stem: string;
  readonly number: number;
  readonly kind: PassKind;
  /** As GCC's options spell it. */
  readonly pass: string;
  /** As irstep shows it. IPA and RTL passes say so, since several have the name of a pass over trees. */
  readonly title: string;
  /** Set if GCC's number does not say when the pass ran: it was after this number, and by `number`, which is a fraction. */
  readonly earliest?: number;
}

/** `x.c.034t.ccp1` */
const NAME = /^([^/]+)\.(\d{3})([tir])\.([^./]+)$/;
const KINDS: Readonly<Record<string, PassKind>> = { t: 'tree', i: 'ipa', r: 'rtl' };
/** Reports, and syntax trees. Those of number 0 are written all through the compile. */
const NO_PASS = /^(?:tu|class|original|statistics|debug|earlydebug|profile-report)$/;

export function readDumpName(file: string): DumpName | undefined {
  const [, stem, digits, letter, pass] = NAME.exec(file) ?? [];
  if (stem === undefined) return undefined;
  const kind = KINDS[letter];
  return { stem, number: Number(digits), kind, pass, title: kind === 'tree' ? pass : `${pass} (${kind})` };
}

export const isOfPass = ({ number, pass }: DumpName): boolean => number > 0 && !NO_PASS.test(pass);

/** These decide in their turn. They change a function, and print it, only when all IPA passes have run. */
export const transformsLater = ({ kind, pass }: DumpName): boolean => kind === 'ipa' && /^(?:cp|inline)$/.test(pass);

/** These print a function that they make in the section of the one that they make it from. */
export const makesFunctions = ({ pass }: DumpName): boolean => /^(?:eipa_sra|(?:feedback_)?fnsplit)$/.test(pass);

/** Link-time optimization follows the compiles: first over the whole program, and then over each partition. */
const stageOf = (stem: string): number => (/\.ltrans\d/.test(stem) ? 2 : /\.wpa$/.test(stem) ? 1 : 0);

export const gccDumpsAmong = (paths: readonly string[]): DumpFile[] =>
  paths.flatMap((path) => {
    const name = readDumpName(path);
    return name && isOfPass(name) ? { path, series: `${stageOf(name.stem)} ${name.stem}`, order: [name.number] } : [];
  });
