/** A slice of a string keeps all of that string alive, and a module's text may be megabytes. */
export const copyOf = (text: string): string => Buffer.from(text).toString();
