import type { Command } from 'commander';
import { addRunnerOptions } from './lab-options';
import { addJobOptions, addReportOptions } from './shared-options';

export function declareRun(program: Command): void {
  const command = program
    .command('run')
    .description('run a scenario, or the demo link')
    .argument('[scenario]', 'a YAML or JSON file, or - for standard input');
  addRunnerOptions(addJobOptions(addReportOptions(command))).action(async (path, options) =>
    (await import('./run')).run(path, options),
  );
}
