/** The build, and Vitest, import a C file as its text. */
declare module '*.c' {
  const text: string;
  export default text;
}
