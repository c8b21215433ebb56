import { Option, type Command } from 'commander';
import { integerBetween, parseRange } from '../option-parsers';
import { addRunnerOptions } from './lab-options';
import { addJobOptions, addJunitOption, addReportOptions } from './shared-options';

const MAX_THREADS = 64;

export function declareRun(program: Command): void {
  const command = program
    .command('run')
    .description('run a scenario, or the demo link')
    .argument('[scenario]', 'a YAML or JSON file, or - for standard input')
    .addOption(
      new Option('--threads <count>', 'spread the stages over up to this many threads (default: 1)')
        .argParser(integerBetween(1, MAX_THREADS))
        .conflicts(['lab', 'vcd']),
    )
    .addOption(new Option('--vcd <file>', "write the source's and the sink's ports as waveforms").conflicts('lab'))
    .option('--vcd-frames <first[-last]>', 'the frames to write (default: 0)', parseRange)
    .option(
      '--vcd-lines <first[-last]>',
      'from this line of the first of those frames to this line of the last',
      parseRange,
    )
    .option('--vcd-sink <name>', 'which sink of a topology (default: the last)');
  addRunnerOptions(addJobOptions(addJunitOption(addReportOptions(command)))).action(async (path, options) =>
    (await import('./run')).run(path, options),
  );
}
