import type { Command } from 'commander';

export function declareInit(program: Command): void {
  program
    .command('init')
    .description('write a starter project: a scenario, a campaign, and schemas for your editor')
    .argument('[folder]', 'where', '.')
    .option('--schemas', 'write only the schemas, in place of any that are there')
    .action(async (folder, options) => (await import('./init')).init(folder, options));
}
