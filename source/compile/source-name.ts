/** Whether a word is named like a file that compile_commands.json may have an entry for, rather than like a compiler. */
export const isSourceName = (word: string): boolean =>
  /\.(?:[cCimM]|cc|cp|cpp|cxx|c\+\+|cppm|ixx|ii|mm|cu|hip|cl|h|hh|hpp|hxx)$/.test(word);

/** Whether a word is named like anything that a compiler reads: a source file, IR, assembly, an object or a library. */
export const isInputName = (word: string): boolean =>
  isSourceName(word) ||
  /\.(?:rs|go|[fF](?:or|pp|tn|77|9[05]|0[38])?|CPP|ccm|cxxm|pcm|hlsl|ll|bc|mir|ir|mlir|mlirbc|fir|ttg?ir|[sSoa]|obj|lo|rlib)$/.test(
    word,
  );
