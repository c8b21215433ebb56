import { InvalidArgumentError, Option, type Command } from 'commander';
import { collectList, integerBetween } from '../option-parsers';
import { addJunitOption, addReportOptions } from './shared-options';

const collect = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];

function collectPair(text: string, earlier: readonly string[] = []): string[] {
  if (/^[^=]+=/.test(text)) return collect(text, earlier);
  throw new InvalidArgumentError('Expected NAME=VALUE.');
}

export function declareVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('build your own transmitter or receiver, run it, and check its link')
    .argument('[sources...]', 'Verilog, SystemVerilog or VHDL files in any order, or folders of them')
    .option('--top <name>', 'the module or entity')
    .optionsGroup('Building:')
    .option('-f, --file-list <file>', 'a list of sources, as simulators take it', collect)
    .option('-I, --include <dir>', 'a folder in which to look for included files', collect)
    .option('-D, --define <NAME[=VALUE]>', 'define a macro', collect)
    .option('-U, --undefine <NAME>', 'remove a macro, such as VERILATOR', collect)
    .option('-G, --parameter <NAME=VALUE>', 'set a parameter or generic of the top', collectPair)
    .option('--work <library>', 'the VHDL library of the sources (default: the one that they name)')
    .addOption(
      new Option('--std <year>', 'the VHDL standard (default: try both)').choices(['93', '08', '1993', '2008']),
    )
    .option(
      '--synthesize',
      "run VHDL through GHDL's synthesis and Verilator, after comparing that with GHDL's simulator",
    )
    .optionsGroup('Binding:')
    .option('--bind <file>', 'a YAML file that says what the names of the ports do not')
    .option('--write-binding <file>', 'save what was worked out from the ports, to edit')
    .option('--clock <PORT=RATE>', 'such as clk=25.2MHz, or clk_ser=tmds*5', collectPair)
    .option('--set <PORT=VALUE>', 'hold an input at a value', collectPair)
    .option(
      '--lanes <A,B,C>',
      'the signals of lanes 0, 1, 2 (blue, green, red), or one bus; they may be inner ones',
      collectList,
    )
    .addOption(
      new Option('--bit-order <order>', 'which bit of a symbol is first on the wire').choices([
        'lsb-first',
        'msb-first',
      ]),
    )
    .optionsGroup('Running:')
    .option('--frames <n>', 'complete frames to judge (default: 2)', integerBetween(1, Number.MAX_SAFE_INTEGER))
    .option('--seed <n>', 'of the picture and the sound', integerBetween(0, Number.MAX_SAFE_INTEGER))
    .option('--mode <name>', 'the video mode to give it or to expect, such as 720p60')
    .option('--pixel-format <name>', 'rgb, ycbcr444, ycbcr422 or ycbcr420')
    .option('--depth <bits>', 'bits in each component', integerBetween(8, 16))
    .option('--scrambling <choice>', 'on, off, or auto, which is on above 340 MHz')
    .option('--stereo <structure>', '3D: frame-packing, top-and-bottom or side-by-side')
    .option('--audio-format <name>', 'pcm, compressed, hbr or one-bit')
    .option('--sample-rate <hz>', 'of the sound', integerBetween(1, 1e6))
    .option('--dvi', 'judge a transmitter as a DVI monitor would, or give a receiver DVI')
    .option('--edid <file>', "the display's EDID: a file, or a built-in name such as tv-1080p")
    .option('--waive <rules>', 'rules whose findings fail nothing, with commas between', collectList)
    .option('--scenario <file>', 'a scenario with the stream and the faults, and perhaps the design')
    .optionsGroup('Output:');
  addJunitOption(addReportOptions(command)).action(async (sources, options) =>
    (await import('./verify')).verify(sources, options),
  );
}
