/** A function of LLVM IR with one parameter. Lines that end in a colon are labels. */
export const define = (lines: string[], name = 'f', parameters = 'i32 %0') =>
  `define i32 @${name}(${parameters}) {\n${lines.map((line) => (line.endsWith(':') ? line : `  ${line}`)).join('\n')}\n}\n`;

export const dumpAfter = (pass: string, unit = 'f') => `; *** IR Dump After ${pass} on ${unit} ***\n`;

export const moduleOf = (id: string, ...functions: string[]) =>
  `; ModuleID = '${id}'\nsource_filename = "${id}"\n\n${functions.join('\n')}`;

/** A log in which passes P1, P2, ... leave `f` as each of `bodies` in turn. */
export const logOfBodies = (...bodies: string[][]) =>
  bodies.map((body, index) => dumpAfter(`P${index + 1}`) + define(body)).join('');
