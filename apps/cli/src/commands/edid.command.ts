import type { Command } from 'commander';
import { integerBetween } from '../option-parsers';

export function declareEdid(program: Command): void {
  program
    .command('edid')
    .description('decode an EDID, and show what a source would choose from it')
    .argument('<file>', 'binary, hex dump, Intel HEX, xrandr or edid-decode output; - for stdin; or a built-in name')
    .option('--display <number>', 'which EDID, from 1, of a file that holds several', integerBetween(1, 999))
    .option('-o, --output <file>', 'also save it: .hex as Intel HEX, .mem for $readmemh, .txt as hex, else binary')
    .option('--json', 'print one JSON document')
    .action(async (file, options) => (await import('./edid')).decodeEdid(file, options));
}
