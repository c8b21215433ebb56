import { join } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import { ratioValue } from '@hdmi-lab/ratios';
import { plural } from '@hdmi-lab/phrasing';
import { createCaptureWriter, createWideWriter, hasClocks, writePins } from '@hdmi-lab/captures';
import { planTopology, topologyOf, wireInto } from '@hdmi-lab/pipeline';
import { runPlan } from '@hdmi-lab/dataflow';
import { writeUserFile, type ReceivingNode, type Topology } from '@hdmi-lab/scenario';
import { drawPins, type PinChange } from '@hdmi-lab/sideband';
import { loadJob, type JobOptions } from '../load-job';
import { printResult } from '../output';
import { withProgress } from '../progress';
import { createReportOutput } from '../report-output';

interface GenerateOptions extends JobOptions {
  readonly output: string;
  readonly format?: string;
  readonly sink?: string;
  readonly expected?: string;
  readonly symbolsPerClock?: string;
  readonly pins?: string;
  readonly json?: boolean;
}

/** What the sink shows when no link has a fault. */
async function saveExpected(topology: Topology, sink: string, folder: string): Promise<void> {
  const clean = { ...topology, links: topology.links.map((link) => ({ ...link, faults: [] })) };
  const report = await runPlan(planTopology(clean, { artifacts: true }), {
    onArtifact: createReportOutput({ out: folder }).onArtifact,
  });
  const { mode, scrambled, tmdsClockHz, timing, video, frames, audio, packetCounts } = report.sinks.filter(
    ({ name }) => name === sink,
  )[0];
  const expected = {
    formatVersion: report.formatVersion,
    mode,
    scrambled,
    tmdsClockHz,
    timing,
    video,
    frames,
    audio,
    packetCounts,
  };
  writeUserFile(join(folder, 'expected.json'), `${JSON.stringify(expected, null, 2)}\n`);
}

function pinsOf(path: string, { sideband }: Topology, sink: string): PinChange[] {
  if (!sideband)
    throw new LabError('input', `${path}: nothing happens on the pins without a \`sink.edid\`, \`events\` or \`cec\``);
  return drawPins(sideband.cables.find(({ peer }) => peer === sink) ?? sideband.cables[0], sideband.cec);
}

export async function generate(path: string, options: GenerateOptions): Promise<void> {
  const job = loadJob(path, options);
  const topology = topologyOf(job);
  const wire = wireInto(topology, options.sink);
  const node = topology.nodes.find(({ name }) => name === wire.sink) as ReceivingNode;
  const { origin } = node;

  const tmdsClockHz = ratioValue(origin.clockHz);
  const writerOptions = { format: options.format, clockHz: tmdsClockHz, dualLink: origin.packing.dualLink };
  // A sink of two symbols a clock has always been written a character to a row, and still is unless asked.
  const isWideSink =
    !origin.packing.dualLink && node.sink.settings.symbolsPerClock === 4 && hasClocks(options.output, options.format);
  const symbolsPerClock = Number(options.symbolsPerClock ?? (isWideSink ? 4 : 1));
  if (options.pins !== undefined) writePins(options.pins, pinsOf(path, topology, wire.sink));
  const writer =
    symbolsPerClock > 1
      ? createWideWriter(options.output, writerOptions, symbolsPerClock)
      : createCaptureWriter(options.output, writerOptions);
  let characters = 0;
  const { faults } = await withProgress('generating', (onProgress) =>
    runPlan(planTopology(topology, job), {
      onProgress,
      onMessage(from, message) {
        if (from.node !== wire.node || message.kind !== 'symbols') return;
        writer.write(message.links[0], message.links[1]);
        characters += message.links[0].length;
      },
    }),
  ).finally(() => writer.close());
  if (options.expected !== undefined) await saveExpected(topology, wire.sink, options.expected);

  printResult({ file: options.output, characters, tmdsClockHz, symbolsPerClock, faults }, options, () =>
    [
      `Wrote ${plural(characters, 'character')} at ${tmdsClockHz} Hz to ${options.output}`,
      ...faults.filter(({ fired }) => !fired).map(({ type }) => `${type} never fired`),
    ].join('\n'),
  );
}
