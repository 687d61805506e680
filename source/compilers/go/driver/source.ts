/** Finds the functions and types that a Go file declares, so that most names need no compile to be looked up. */

export interface Declaration {
  /** `F`, or `T.M` for a method with either kind of receiver. */
  readonly key: string;
  /** What the compiler calls it, less any type arguments: `F`, `T.M` or `(*T).M`. */
  readonly name: string;
  /** The names of its type parameters, or its receiver's. */
  readonly typeParameters: readonly string[];
  /** False for a function that is written in assembly, or linked to another. */
  readonly hasBody: boolean;
}

export interface Declarations {
  readonly functions: Declaration[];
  readonly types: string[];
  /** False if brackets are not closed. That hides the declarations after them, and the compiler will refuse the file. */
  readonly isWhole: boolean;
}

export const IDENTIFIER = '[\\p{L}_][\\p{L}\\p{Nd}_]*';
const COMMENT_OR_LITERAL = /\/\/.*|\/\*[\s\S]*?\*\/|`[^`]*`|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;
const FUNCTION = new RegExp(
  `^func\\b\\s*(?:\\(([\\s\\S]*?)\\)\\s*)?(${IDENTIFIER})\\s*(?:\\[([\\s\\S]*?)\\]\\s*)?\\(`,
  'u',
);
const RECEIVER = new RegExp(`(\\*)?[\\s(]*(${IDENTIFIER})\\s*(?:\\[([\\s\\S]*)\\])?[\\s),]*$`, 'u');
const FIRST_WORD = new RegExp(IDENTIFIER, 'u');

/** Splits at the separators that are in no brackets. */
export function splitOutside(text: string, separators: string): string[] {
  const parts: string[] = [];
  let [depth, start] = [0, 0];
  for (const { 0: mark, index } of text.matchAll(new RegExp(`[(){}[\\]${separators}]`, 'g'))) {
    if ('([{'.includes(mark)) depth++;
    else if (')]}'.includes(mark)) depth--;
    else if (depth === 0) {
      parts.push(text.slice(start, index).trim());
      start = index + 1;
    }
  }
  return [...parts, text.slice(start).trim()].filter((part) => part !== '');
}

/** Whether a declaration ends in braces other than those of a result's `struct` or `interface`. */
function hasBody(declaration: string): boolean {
  if (!declaration.endsWith('}')) return false;
  let at = declaration.length;
  for (let depth = 0; at-- > 0; ) {
    if (declaration[at] === '}') depth++;
    else if (declaration[at] === '{' && --depth === 0) break;
  }
  return !/\b(?:struct|interface)$/.test(declaration.slice(0, at).trimEnd());
}

export function declarationsIn(source: string): Declarations {
  const code = source.replace(COMMENT_OR_LITERAL, (text) => (text[0] === '/' ? ' ' : '""'));
  const isWhole = code.match(/[({[]/g)?.length === code.match(/[)}\]]/g)?.length;
  const found: Declarations = { functions: [], types: [], isWhole };
  for (const declaration of splitOutside(code, ';\n')) {
    const [, group, single] = /^type\b\s*(?:\(([\s\S]*)\)$|([\s\S]*))/.exec(declaration) ?? [];
    for (const each of splitOutside(group ?? single ?? '', ';\n')) found.types.push(FIRST_WORD.exec(each)?.[0] ?? '');
    const [, receiver = '', name, ownParameters] = FUNCTION.exec(declaration) ?? [];
    if (name === undefined || name === '_') continue;
    const [, pointer, type, parameters = ownParameters ?? ''] = RECEIVER.exec(receiver) ?? [];
    const key = type === undefined ? name : `${type}.${name}`;
    found.functions.push({
      key,
      name: pointer ? `(*${type}).${name}` : key,
      typeParameters: splitOutside(parameters, ',').map((each) => FIRST_WORD.exec(each)?.[0] ?? ''),
      hasBody: hasBody(declaration),
    });
  }
  return found;
}
