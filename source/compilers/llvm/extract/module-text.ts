/** Picks a module's lines out of what a compiler printed around them, and tells whether they are all there. */
import type { Missing } from '../../../ir/module.js';
import { excerpt } from '../../../ir/problems.js';

const NAME = String.raw`(?:"[^"\n]*"|[-\w$.\\]+)`;
/** The lines that LLVM prints outside functions. They are strict, as a diagnostic may quote any line of source. */
const PRINTED = new RegExp(
  `^(?:${[
    `!${NAME} = (?:distinct )?[!<]`,
    String.raw`attributes #\d+ = \{`,
    `@${NAME} = [a-z]`,
    `%${NAME} = type `,
    String.raw`\$${NAME} = comdat `,
    String.raw`\^\d+ = `,
    'declare .*@',
    'define .*@',
    '(?:source_filename|target datalayout|target triple) = "',
    'module asm "',
    'uselistorder',
    '; (?:ModuleID = |Function Attrs: |Materializable|uselistorder)',
  ].join('|')})`,
);
const IN_BODY = new RegExp(String.raw`^(?:$| {2,}(?:[%a-z\]#;<]|\[\d)|;|${NAME}:(?: +;|$))`);
/** How a line may begin in a file written by hand, where anything may be spread over several. */
const WRITTEN = new RegExp(
  String.raw`^(?:$|[\s;!@%$^{}[\]()<>]|#\d|${NAME}:\s*(?:;|$)|(?:define|declare|attributes|target|source_filename|module|uselistorder\w*)\b)`,
);
/** Strings and comments, which are passed over, and names of globals, metadata and attribute groups. */
const REFERENCE = new RegExp(
  String.raw`@${NAME}|[!#]\d+|<(?:badref|null operand!|temporary!|0x[\da-f]+)>|"[^"]*"|;.*`,
  'g',
);
const DEFINITION = new RegExp(
  String.raw`^[ \t]*(?:(@${NAME}|!\d+)\s*=|attributes\s+(#\d+)|(?:define|declare)\s[^@"]*(?:"[^"]*"[^@"]*){0,50}(@${NAME}))`,
  'gm',
);
const LOCAL = new RegExp(`%${NAME}|"[^"]*"|;.*`, 'g');
const LOCAL_DEFINITION = new RegExp(
  String.raw`(%${NAME})\s*=|^\s*(${NAME}):|^\s*(?:define|declare)\s[^]*?\)[^()]*$`,
  'gm',
);
/** What the inliner leaves of a function that is to be deleted. */
const EMPTIED = /^define (?:internal|private|linkonce|available_externally).*\n(?:\S+:.*\n)? {2}unreachable\n\}/m;

export const hasEmptiedFunction = (text: string): boolean => EMPTIED.test(text);

/** `@"f"` is `@f`. */
const unquoted = (name: string): string => name.replaceAll('"', '');

function isBalanced(line: string): boolean {
  const code = line.replace(/"[^"]*"|;.*/g, '');
  return !code.includes('"') && code.split(/[({[]/).length === code.split(/[)}\]]/).length;
}

/** The first name that a module uses without defining, or defines twice. LLVM takes an undefined attribute group as empty. */
function flawIn(text: string, needsAttributes: boolean): string | undefined {
  const defined = new Set<string>();
  for (const [, global, group, func] of text.matchAll(DEFINITION)) {
    const name = unquoted(global ?? group ?? func);
    if (defined.has(name) && !group) return `defines ${excerpt(name)} twice`;
    defined.add(name);
  }
  for (const [token] of text.matchAll(REFERENCE)) {
    if (token[0] === '<') return `holds ${token}, which LLVM prints for broken IR and cannot read`;
    const isNeeded = token[0] === '@' || token[0] === '!' || (token[0] === '#' && needsAttributes);
    // LLVM's parser declares an intrinsic itself, but a printed module lacks one only if it is cut.
    if (isNeeded && !defined.has(unquoted(token)) && (needsAttributes || !token.startsWith('@llvm.')))
      return `uses ${excerpt(token)} and does not define it`;
  }
  return undefined;
}

/** A function that was copied out of its module may use a named type that the file does not define. */
function undefinedType(text: string): string | undefined {
  const defined = new Set<string>();
  for (const [whole, value, label] of text.matchAll(LOCAL_DEFINITION)) {
    const names = value ?? (label === undefined ? whole.match(LOCAL) : `%${label}`);
    for (const name of [names ?? []].flat()) defined.add(unquoted(name));
  }
  const name = text.match(LOCAL)?.find((each) => /^%\D/.test(each) && !defined.has(unquoted(each)));
  return name && `uses ${excerpt(name)} and does not define it`;
}

/** The module in a dump, which may be followed by remarks and warnings. A reason completes "the dump ...". */
export function printedModule(dump: string): { text: string } | Missing {
  const lines: string[] = [];
  let isInBody = false;
  for (const line of dump.split('\n')) {
    if (isInBody) {
      isInBody = line !== '}';
      if (isInBody && !IN_BODY.test(line)) return { reason: `has other output inside a function: "${excerpt(line)}"` };
    } else if (PRINTED.test(line)) {
      isInBody = line.startsWith('define ');
      if (!isInBody && !isBalanced(line)) return { reason: `has a line that is cut short: "${excerpt(line)}"` };
    } else if (line !== '') {
      continue;
    }
    lines.push(line);
  }
  if (isInBody) return { reason: 'ends inside a function' };
  const text = `${lines.join('\n').trimEnd()}\n`;
  const reason = flawIn(text, true);
  return reason ? { reason } : { text };
}

/** The module in a .ll file, without any prose or fences around it. A reason completes "the file ...". */
export function writtenModule(file: string): { text: string } | Missing {
  const lines = file.split('\n');
  const isModuleLine = (line: string): boolean => WRITTEN.test(line);
  const first = lines.findIndex((line) => /^(?:;|define\b)/.test(line) || PRINTED.test(line));
  const last = lines.findLastIndex((line) => line.trimEnd().endsWith('}') || PRINTED.test(line));
  const hasProse = (part: string[]): boolean => !part.every(isModuleLine);
  const start = hasProse(lines.slice(0, first)) ? first : 0;
  const end = hasProse(lines.slice(last + 1)) ? last + 1 : lines.length;
  const text = `${lines.slice(start, end).join('\n').trimEnd()}\n`;
  if (/^\s*(?:\.{3}|…|```)/m.test(text)) return { reason: 'leaves lines out, or has other text among them' };
  if (!isBalanced(text)) return { reason: 'is cut short' };
  const reason = flawIn(text, false) ?? undefinedType(text);
  return reason ? { reason } : { text };
}

/** The parts of a module that come last, in the order in which LLVM prints them. */
const ENDINGS = ['\nattributes #', '\n!'];

/** Whether the last dump of a log lacks an ending that the previous dump had: attributes, metadata or later globals. */
export function stopsShort(text: string, earlier: string): boolean {
  const reach = (module: string): number => ENDINGS.findLastIndex((part) => module.includes(part));
  if (reach(text) >= 0 || reach(earlier) >= 0) return reach(text) < reach(earlier);
  const [own, others] = [text, earlier].map((module) =>
    Array.from(module.matchAll(DEFINITION), (found) => found[1] ?? found[3]),
  );
  return own.length < others.length && own.every((name, at) => name === others[at]);
}

/** The bodies of all functions but one, without the numbers that a change to that one may shift. */
export function otherBodies(text: string, isOwn: (header: string) => boolean): string {
  const bodies = text.match(/^define .*\n(?:(?!\}$).*\n)*/gm) ?? [];
  return bodies
    .filter((body) => !isOwn(body.slice(0, body.indexOf('\n'))))
    .join('')
    .replace(/[!#]\d+/g, '');
}
