export const HELP = `irstep: a time-travel debugger for compiler IR

Usage
  irstep FILE [-f FN] [--at POS]                  the stepper (? lists its keys)
  irstep list    FILE                             the functions
  irstep passes  FILE [-f FN] [--all] [--diff]    the passes that changed one
  irstep show    FILE [-f FN] [--at POS]          the function
  irstep diff    FILE [-f FN] [--at POS | --from POS --to POS]
  irstep cfg     FILE [-f FN] [--at POS] [--dot]  the edges between its blocks
  irstep find    FILE NAME [-f FN] [--all]        the first event to touch NAME
  irstep find    FILE --text PATTERN [-f FN] [--all]
  irstep history FILE NAME [-f FN] [--at POS]     the life of a value
  irstep check   FILE [-f FN]                     which pass broke the IR
  irstep run [--save LOG] [-f FN] -- COMPILER ARGS...

  FILE is a Furnace trace, an LLVM pass log, a .ll file or a Go SSA dump, plain
  or gzipped. It may be -, or left out when input is piped.
  POS is a step number, start, end, pass:K, pass:NAME or pass:NAME#2.

Options
  -f, --function FN   an exact name, or a part that only one function has
  --json              print JSON
  --strict            make the first warning about the input an error
  --debug-info        keep LLVM's debug locations and records
  --color, --no-color, --ascii, --help, --version

Examples
  irstep run -- clang -O2 -c x.c
  clang -O2 -c x.c -mllvm -print-after-all 2>&1 | irstep
  irstep run -f sum -- go build
  irstep diff x.log -f main --at pass:GVNPass
  irstep find x.log --text poison
  irstep history x.log %7 -f main --at pass:12
  irstep cfg trace.json --dot | dot -Tsvg > cfg.svg

Exit status
  0; 1 if find or history finds nothing or check finds a fault; 2 for bad usage
  or unreadable input.
`;
