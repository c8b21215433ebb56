import type { Command } from 'commander';

const LISTS = {
  faults: 'list the types of fault, with their settings',
  rules: "list the analyzer's rules",
  modes: 'list the video modes',
} as const;

export function declareReferenceCommands(program: Command): void {
  for (const name of Object.keys(LISTS) as (keyof typeof LISTS)[]) {
    program
      .command(name)
      .description(LISTS[name])
      .option('--json', 'print them as JSON')
      .action(async (options) => (await import('./reference'))[name](options));
  }
}
