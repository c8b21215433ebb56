// Scrambled output of third-party logic, each capture with its plain twin. They lie outside the repository.
import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { ratio } from '@hdmi-lab/ratios';
import { analyzeCapture } from '@hdmi-lab/capture-analysis';
import { openCapture } from '@hdmi-lab/captures';
import { inScratch, kernels, scratchBytes, scratchInts, VideoCoding, withScratch } from '@hdmi-lab/kernels';
import { checkShape, resolveSink, SINK } from '@hdmi-lab/scenario';
import { DEFAULT_SINK_SETTINGS, Receiver } from '@hdmi-lab/sink';
import { Scrambler } from '@hdmi-lab/source';
import { NO_PERIODS, PERIOD_CODES, UNSCRAMBLED_RUN_CODE } from '@hdmi-lab/streams';
import { packCharacter } from '@hdmi-lab/tmds';
import { expect, it } from 'vitest';

const FOLDER = '../shared/corpus/scrambling';
const twins = existsSync(FOLDER)
  ? JSON.parse(readFileSync(`${FOLDER}/index.json`, 'utf8')).filter(({ plain }) => plain)
  : [];

async function analyze(name) {
  const sink = resolveSink(checkShape(SINK, {}), { path: [] });
  return analyzeCapture(await openCapture(`${FOLDER}/${name}`), { sink, clockHz: 27e6 });
}

function wordsOf(name) {
  const symbols = new Uint16Array(Uint8Array.from(gunzipSync(readFileSync(`${FOLDER}/${name}`))).buffer);
  return Uint32Array.from({ length: symbols.length / 3 }, (_, at) =>
    packCharacter(symbols[3 * at], symbols[3 * at + 1], symbols[3 * at + 2]),
  );
}

/** Scrambles plain words that start with a control period, with unscrambled runs at the given characters. */
function scramble(plain, runs) {
  const starts = [];
  const observer = {
    onPeriodStart: (kind, start) =>
      kind !== 'guard' && starts.push([start, PERIOD_CODES[{ video: 'pixels', island: 'packet' }[kind] ?? 'control']]),
    onGuard: ({ start, of }) => starts.push([start, PERIOD_CODES[of === 'video' ? 'video-guard' : 'island-guard']]),
  };
  const batch = {
    kind: 'symbols',
    startCharacter: 0,
    clockHz: ratio(0),
    links: [plain],
    lostLanes: 0,
    periods: NO_PERIODS,
  };
  new Receiver({ ...DEFAULT_SINK_SETTINGS, startAligned: true }, () => undefined, observer).push(batch);
  starts.push(
    ...runs.flatMap((start) => [
      [start, UNSCRAMBLED_RUN_CODE],
      [start + 8, PERIOD_CODES.control],
    ]),
  );
  starts.sort(([a], [b]) => a - b);

  return withScratch(() => {
    const [words, bytes, span, scrambler] = [
      inScratch(plain),
      scratchBytes(3 * plain.length),
      scratchInts(4),
      new Scrambler(0),
    ];
    scrambler.begin(words, 0, Float64Array.from(starts.flat()));
    for (const [start] of starts.filter(([, code]) => code === PERIOD_CODES.pixels)) {
      const count =
        kernels.decodeVideo(words, start, words.length, bytes, 0, new Int32Array(VideoCoding.length)) - start;
      span.set([0, start, count, scrambler.scramblePixels(start, count, bytes, bytes, 0)]);
      kernels.encodeVideo(bytes, words, span, 1);
    }
    scrambler.scrambleBlanking(words.length);
    return words.slice();
  });
}

it.runIf(twins.length > 0)('each scrambled capture decodes to all that its plain twin holds', async () => {
  for (const { file, plain, lastFrameCrc32 } of twins) {
    const [scrambled, twin] = [await analyze(file), await analyze(plain)];
    expect(scrambled).toMatchObject({ verdict: 'pass', digest: twin.digest, sinks: [{ scrambled: true }] });
    expect([twin.sinks[0].scrambled, scrambled.sinks[0].frames.at(-1).crc32]).toEqual([false, lastFrameCrc32]);
  }
});

it.runIf(twins.length > 0)("our scrambler makes Plugcat's symbols of each twin", () => {
  for (const { file, plain, unscrambledRunsAt: runs } of twins.filter(({ file }) => file.startsWith('plugcat'))) {
    const ours = scramble(
      wordsOf(plain).subarray(runs[0]),
      runs.map((start) => start - runs[0]),
    );
    const theirs = wordsOf(file).subarray(runs[0]);
    expect([ours.length, ours.findIndex((word, at) => word !== theirs[at])]).toEqual([theirs.length, -1]);
  }
});
