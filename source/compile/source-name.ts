/** Whether a word is named like a file that compile_commands.json may have an entry for, rather than like a compiler. */
export const isSourceName = (word: string): boolean =>
  /\.(?:[cCimM]|cc|cp|cpp|cxx|c\+\+|cppm|ixx|ii|mm|cu|hip|cl|h|hh|hpp|hxx)$/.test(word);
