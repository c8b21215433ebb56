import { AUDIO_SLOTS } from '@hdmi-lab/audio';
import { ratioValue } from '@hdmi-lab/ratios';
import type { SourceSetup } from '@hdmi-lab/scenario';
import { DEFAULT_SINK_SETTINGS, Receiver, type SinkObserver } from '@hdmi-lab/sink';
import {
  NO_PERIODS,
  PERIOD_CODES,
  RUN_DE,
  RUN_FIELDS,
  RUN_HSYNC,
  RUN_VSYNC,
  SampleQueue,
  type MediaBatch,
} from '@hdmi-lab/streams';
import type { Stage, StageContext } from '@hdmi-lab/dataflow';
import type { FaultResult } from './tpg';
import { emitSymbols } from './tx';
import {
  BlockBuilder,
  DeviceProcess,
  PIXEL_DE,
  PIXEL_HSYNC,
  PIXEL_VSYNC,
  SYMBOL_IN_LOCK,
  type DeviceFailure,
} from '@hdmi-lab/device-protocol';

export interface DeviceTxResult extends FaultResult {
  readonly deviceFailure?: DeviceFailure;
}

const PERIODS_BY_KIND: Readonly<Record<string, number>> = {
  control: PERIOD_CODES.control,
  preamble: PERIOD_CODES.preamble,
  video: PERIOD_CODES.pixels,
};

/** A device does not say which period it is sending, so a sink of ours listens, for faults that are placed by period. */
function listenForPeriods(starts: [number, number][]): SinkObserver {
  return {
    onPeriodStart: (kind, character) => kind in PERIODS_BY_KIND && starts.push([character, PERIODS_BY_KIND[kind]]),
    onGuard: ({ start, of }) => starts.push([start, PERIOD_CODES[of === 'video' ? 'video-guard' : 'island-guard']]),
    onPacket: ({ start, packet }) => starts.push([start, PERIOD_CODES.packet + 256 * packet[0]]),
  };
}

/** An external program in place of the source core. */
export function createDeviceTxStage(
  name: string,
  { clockHz, linkMode, audio, packing }: SourceSetup,
  batchCharacters: number,
  context: StageContext,
): Stage {
  const linkCount = packing.dualLink ? 2 : 1;
  const audioSettings = { SAMPLE_RATE_HZ: audio?.clock.sampleRateHz ?? 0, SAMPLE_BITS: audio?.bits ?? 0 };
  const device = new DeviceProcess(name, {
    ROLE: 'tx',
    TMDS_CLOCK_HZ: ratioValue(clockHz),
    LINK_MODE: linkMode,
    LINKS: linkCount,
    ...audioSettings,
  });
  const starts: [number, number][] = [];
  const listener = new Receiver(
    { ...DEFAULT_SINK_SETTINGS, startAligned: true },
    () => undefined,
    listenForPeriods(starts),
  );
  const waiting = new SampleQueue();

  const blocks = new BlockBuilder((words, startWord) => {
    const startCharacter = startWord / linkCount;
    const samples: number[] = [];
    for (; waiting.length > 0 && waiting.characters[waiting.head] < startCharacter + words.length; waiting.head++) {
      samples.push(
        waiting.characters[waiting.head] - startCharacter,
        ...waiting.words.subarray(waiting.head * AUDIO_SLOTS, (waiting.head + 1) * AUDIO_SLOTS),
      );
    }
    const answer = device.exchange({ words, samples: Uint32Array.from(samples) }, startCharacter);
    const links = Array.from({ length: linkCount }, (_, link) =>
      new Uint32Array(words.length / linkCount).map(
        (_, at) => (answer?.words[linkCount * at + link] ?? 0) & (SYMBOL_IN_LOCK - 1),
      ),
    );
    const batch = {
      kind: 'symbols',
      startCharacter,
      clockHz,
      links,
      lostLanes: answer ? 0 : (1 << (3 * linkCount)) - 1,
      periods: NO_PERIODS,
    } as const;
    listener.push(batch);
    emitSymbols(
      {
        ...batch,
        periods: Float64Array.from(
          starts
            .splice(0)
            .sort(([a], [b]) => a - b)
            .flat(),
        ),
      },
      batchCharacters,
      context,
    );
  });

  function addPixels({ runs, pixels }: MediaBatch): void {
    for (let run = 0, at = 0; run < runs.length; run += RUN_FIELDS) {
      const flags = runs[run + 2];
      const syncs = (flags & RUN_HSYNC ? PIXEL_HSYNC : 0) | (flags & RUN_VSYNC ? PIXEL_VSYNC : 0);
      for (let left = runs[run + 1]; left > 0; left--) {
        blocks.add(
          flags & RUN_DE ? syncs | PIXEL_DE | (pixels[at++] << 16) | (pixels[at++] << 8) | pixels[at++] : syncs,
        );
      }
    }
  }

  return {
    get characters() {
      return blocks.startCharacter / linkCount;
    },
    push(_port, message) {
      if (message.kind !== 'media') return;
      waiting.addAll(message.audio);
      addPixels(message);
    },
    finish(): DeviceTxResult {
      blocks.flush();
      device.stop();
      return { faults: [], deviceFailure: device.failure };
    },
  };
}
