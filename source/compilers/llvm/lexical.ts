import { appendPart } from '../../dumps/line-builder.js';
import { endOfBrackets } from '../../dumps/text.js';
import { aside, link, type Part } from '../../ir/body.js';
import type { NodeReference } from './definitions.js';

/** The name that `@f` or `@"a\22b"` stands for, given without its `@`. */
export function globalName(spelled: string): string {
  if (!spelled.startsWith('"')) return spelled;
  const bytes = Buffer.from(spelled.slice(1, -1)).toString('latin1');
  const unescaped = bytes.replace(/\\(?:\\|([0-9A-Fa-f]{2}))/g, (_, code?: string) =>
    code ? String.fromCharCode(Number.parseInt(code, 16)) : '\\',
  );
  return Buffer.from(unescaped, 'latin1').toString();
}

/** A line without its comment. A `;` inside a string starts none. */
export function withoutComment(line: string): string {
  let semicolon = line.indexOf(';');
  if (semicolon < 0) return line;
  for (let quote = line.indexOf('"'); quote >= 0 && quote < semicolon; ) {
    const close = line.indexOf('"', quote + 1);
    if (close < 0) return line;
    if (close > semicolon) semicolon = line.indexOf(';', close);
    if (semicolon < 0) return line;
    quote = line.indexOf('"', close + 1);
  }
  return line.slice(0, semicolon).trimEnd();
}

/** What `withoutComment` took from a line to leave `code`. */
export const commentAfter = (code: string, line: string): string | undefined =>
  code.length < line.length ? line.slice(code.length).trim() : undefined;

/** A text with a space for each comment in the style of C, which recent releases read. One that is not closed stays. */
export function withoutBlockComments(text: string): string {
  if (!text.includes('/*')) return text;
  return text.replace(/"[^"\n]*"|;.*|\/\*[\s\S]*?(?:(\*\/)|$)/g, (whole, close?: string) => (close ? ' ' : whole));
}

const IS_NAME_CHARACTER = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[-\w$.]/.test(String.fromCharCode(code))),
);

export const HOLE = '\0';
/** What LLVM prints, with no `%`, for a value that is in no function any more. */
export const BAD_REFERENCE = '<badref>';

/**
 * Takes the `%names` out of a line, into `names`, and leaves a `HOLE` after each `%`. Lines that differ only in names
 * then have one key, and what was worked out about the first serves for the rest.
 */
export function takeNames(line: string, names: string[], stem?: (name: string) => string): string {
  if (stem || !line.includes(BAD_REFERENCE)) return takePercentNames(line, names, stem);
  return line.replace(/%("[^"]*"|[-\w$.]+)|"[^"]*"|(<badref>)/g, (whole, name?: string, bad?: string) => {
    if ((name ?? bad) === undefined) return whole;
    names.push(name ?? whole);
    return bad ? HOLE : `%${HOLE}`;
  });
}

function takePercentNames(line: string, names: string[], stem?: (name: string) => string): string {
  let key = '';
  let copied = 0;
  let quote = line.indexOf('"');
  for (let at = line.indexOf('%'); at >= 0; ) {
    if (quote >= 0 && quote < at) {
      const close = line.indexOf('"', quote + 1);
      if (close < 0) break;
      if (close > at) at = line.indexOf('%', close);
      quote = line.indexOf('"', close + 1);
      continue;
    }
    let end = at + 1;
    if (quote === end) {
      end = line.indexOf('"', quote + 1) + 1;
      if (end === 0) break;
      quote = line.indexOf('"', end);
    } else {
      while (end < line.length && IS_NAME_CHARACTER[line.charCodeAt(end)] === 1) end++;
    }
    if (end > at + 1) {
      key += line.slice(copied, at + 1) + HOLE;
      const name = stem ? stem(line.slice(at + 1, end)) : line.slice(at + 1, end);
      names.push(name);
      copied = at + 1 + name.length;
    }
    at = line.indexOf('%', end);
  }
  return key + line.slice(copied);
}

const NODE = String.raw`!\d+|<0x[0-9a-f]+>`;
const DEBUG_ONLY = String.raw`(?:!(?:dbg|DIAssignID|heapallocsite)|(?<![-\w])(?:debug-location|heap-alloc-marker))`;
/** Captures a global; a debug attachment, less its value; an attachment's name and its node; or an attribute group. */
const SPECIAL = new RegExp(
  [
    String.raw`@("[^"]*"|[-\w$.]+)|"[^"]*"`,
    String.raw`(,? ?${DEBUG_ONLY}(?= +(?:distinct )?[!<])|,? debug-instr-number)(?: +(?:${NODE}|\d+|(?:distinct )?!DI\w+))?`,
    String.raw`(![-a-zA-Z$._][-\w$.\\]*(?= +(?:${NODE})) *)?( ?(?:${NODE}))`,
    String.raw`(?: |(?<=\)))(#\d+)`,
  ].join('|'),
  'g',
);
const PARENTHESIS = /"[^"]*"|[()]/g;

/**
 * Appends the text between two names. Globals become links. The numbers of metadata and attribute groups, which
 * shift from dump to dump, go to `nodeReferences`; a debug record has none, and keeps them as asides. Attachments that only
 * a debugger needs are dropped, unless `debugInfo` is set.
 */
export function appendText(
  parts: Part[],
  text: string,
  debugInfo: boolean,
  nodeReferences: NodeReference[] | undefined,
): void {
  const add = (piece: string): void => appendPart(parts, piece);
  let copied = 0;
  for (const found of /[@!#<]| debug-/.test(text) ? text.matchAll(SPECIAL) : []) {
    if (found.index < copied) continue;
    const [whole, global, debug, attachment, node, group] = found;
    add(text.slice(copied, found.index));
    copied = found.index + whole.length;
    if (global !== undefined) {
      parts.push(link(whole, globalName(global)));
    } else if (debug !== undefined) {
      // A location that has no number is printed in place.
      if (text[copied] === '(') copied = endOfBrackets(text, copied, PARENTHESIS) ?? text.length;
      if (!debugInfo) continue;
      add(debug);
      parts.push(aside(text.slice(found.index + debug.length, copied)));
    } else if (node !== undefined) {
      const label = attachment?.trimEnd();
      add(label ?? '');
      if (nodeReferences) nodeReferences.push({ label: label ?? 'metadata', name: node.trim() });
      else parts.push(aside(whole.slice(label?.length)));
    } else if (group !== undefined) {
      nodeReferences?.push({ label: 'attributes', name: group });
    } else {
      add(whole);
    }
  }
  add(text.slice(copied));
}

/** A `define` line up to its parameters, and the function's name in that. Any type and attributes may come first. */
export function readDefinedName(line: string): { head: string; spelled: string } | undefined {
  for (const { 0: found, index } of line.matchAll(/"[^"]*"|@/g)) {
    if (found !== '@') continue;
    const name = /^@("[^"]*"|[-\w$.]+) ?\(/.exec(line.slice(index));
    return name ? { head: line.slice(0, index + name[0].length), spelled: name[1] } : undefined;
  }
  return undefined;
}
