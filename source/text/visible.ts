/** Characters that a terminal would act on, or that would reorder or hide the text around them. */
const UNSAFE = /[\p{Cc}\p{Cf}\p{Cs}\u2028\u2029]/gu;
const NOT_PLAIN_ASCII = /[^ -~]/gu;
const SHORT: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

export const isPlainAscii = (text: string): boolean => !/[^ -~]/.test(text);

export function escapeCharacter(character: string): string {
  const code = character.codePointAt(0) as number;
  if (code < 0xa0) return SHORT[character] ?? `\\x${code.toString(16).padStart(2, '0')}`;
  return code > 0xffff ? `\\u{${code.toString(16)}}` : `\\u${code.toString(16).padStart(4, '0')}`;
}

/** Text from an input, made safe to print: what is not plain text becomes a visible escape. */
export function visible(text: string, ascii: boolean): string {
  return isPlainAscii(text) ? text : text.replace(ascii ? NOT_PLAIN_ASCII : UNSAFE, escapeCharacter);
}

/** JSON that is safe to print, and parses back to exactly `value`. */
export function safeJson(value: unknown, ascii: boolean): string {
  const json = JSON.stringify(value);
  const escapeUnits = (character: string): string =>
    character
      .split('')
      .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
      .join('');
  return isPlainAscii(json) ? json : json.replace(ascii ? NOT_PLAIN_ASCII : UNSAFE, escapeUnits);
}
