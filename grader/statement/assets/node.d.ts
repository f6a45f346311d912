// What formulas.js uses of Node.js and KaTeX, for the type checker.
interface KatexOptions {
  displayMode: boolean;
  output: string;
  macros: Record<string, string | ((context: { consumeArgs(count: number): unknown }) => string)>;
  strict(code: string): string;
  trust(context: { command: string }): boolean;
  maxSize: number;
}
declare module "fs" {
  function readFileSync(file: string, encoding: string): string;
}
declare function require(script: string): { renderToString(formula: string, options: KatexOptions): string };
declare const process: { argv: string[]; stdout: { write(text: string): void } };
