/** Whether a word is named like a file that compile_commands.json may have an entry for, rather than like a compiler. */
export const isSourceName = (word: string): boolean =>
  /\.(?:[cCimM]|cc|cp|cpp|CPP|cxx|c\+\+|cppm|ccm|cxxm|ixx|ii|mm|cu|hip|cl|hlsl|h|hh|hpp|hxx|[fF](?:or|pp|tn|77|9[05]|0[38])?|rs|go|ll|mlir|[sS])$/.test(
    word,
  );

/** Whether a word is named like anything that a compiler reads: a source file, IR, an object or a library. */
export const isInputName = (word: string): boolean =>
  isSourceName(word) || /\.(?:pcm|bc|mir|ir|mlirbc|fir|ttg?ir|[oa]|obj|lo|rlib)$/.test(word);
