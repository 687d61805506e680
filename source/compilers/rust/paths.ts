/** Rust's paths and types, as MIR prints them. */

/** Where the sticky pattern `wanted` first matches outside all brackets; the text's length if it never does. */
export function outsideBrackets(text: string, wanted: RegExp, from: number = 0): number {
  let depth = 0;
  for (let at = from; at < text.length; at++) {
    const character = text[at];
    wanted.lastIndex = at;
    if (depth === 0 && wanted.test(text)) return at;
    if ('<([{'.includes(character)) depth++;
    else if (')]}'.includes(character) || (character === '>' && text[at - 1] !== '-')) depth--;
  }
  return text.length;
}

/** `Stack::<u8>::push` as `Stack::push`, and `Stack<T>` as `Stack`. */
export function withoutGenerics(path: string): string {
  let rest = path;
  let result = '';
  for (let opening = /(?<=\w)(?:::)?<(?!impl )/.exec(rest); opening; opening = /(?<=\w)(?:::)?<(?!impl )/.exec(rest)) {
    result += rest.slice(0, opening.index);
    rest = rest.slice(outsideBrackets(rest, />/y, opening.index + opening[0].length) + 1);
  }
  return result + rest;
}

/** The type that a method belongs to, from the type of its `self`: `Stack` for `Pin<&mut Stack<T>>`. */
export function receiverOf(type: string): string {
  const inner = /^(?:&(?:'\S+ )?(?:mut )?(.*)|(?:[\w:]*::)?(?:Pin|Box|Rc|Arc)<(.*)>)$/.exec(type);
  return inner ? receiverOf(inner[1] ?? inner[2]) : withoutGenerics(type);
}

/** What the callee of a call is looked up by. `<Stack<u8> as Clone>::clone` is `Stack::clone`; a closure is its type. */
export function calleeKey(callee: string): string {
  if (callee[0] !== '<') return withoutGenerics(callee);
  const type = receiverOf(callee.slice(1, outsideBrackets(callee, / as |>/y, 1)));
  return type[0] === '{' ? type : type + withoutGenerics(callee.slice(outsideBrackets(callee, />/y, 1) + 1));
}

/** What a body's signature and first declaration say. */
export interface Head {
  /** The path as calls print it, with only as many modules as make it unique. */
  readonly name: string;
  readonly isFunction: boolean;
  readonly firstArgument: string | undefined;
  readonly takesSelf: boolean;
  readonly result: string;
}

export function readHead(text: string): Head {
  const line = text.split('\n', 1)[0].trimEnd();
  const isFunction = line.startsWith('fn ');
  const start = /^(?:fn |const |static (?:mut )?)?/.exec(line)?.[0].length;
  const end = outsideBrackets(line, isFunction ? /\(/y : /: /y, start);
  const hasArgument = isFunction && line.startsWith('(_1: ', end);
  return {
    name: line.slice(start, end),
    isFunction,
    firstArgument: hasArgument ? line.slice(end + '(_1: '.length, outsideBrackets(line, /[,)]/y, end + 1)) : undefined,
    takesSelf: /^.*\n {4}debug self => _1;/.test(text),
    result: /^\) -> (.*?)(?: \{)?$/.exec(line.slice(outsideBrackets(line, /\)/y, end + 1)))?.[1] ?? '',
  };
}
