import { EXIT } from './exit-codes';

/** Prints a command's one result: as JSON for `--json`, else as `describe` words it. */
export function printResult<T>(result: T, options: { readonly json?: boolean }, describe: (result: T) => string): void {
  console.log(options.json ? JSON.stringify(result, null, 2) : describe(result));
}

export function exitWith(verdict: 'pass' | 'fail'): void {
  process.exitCode = verdict === 'pass' ? EXIT.pass : EXIT.checkFailed;
}
