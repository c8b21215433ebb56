import { AUDIO_SLOTS, type Carriage } from '@hdmi-lab/audio';
import { ratio, ratioValue } from '@hdmi-lab/ratios';
import { RULES, type Finding } from '@hdmi-lab/analyzer';
import { RasterTracker, TimingMeter, type LockEvent } from '@hdmi-lab/sink';
import {
  NO_AUDIO,
  RUN_DE,
  RUN_HSYNC,
  RUN_UNLOCKED,
  RUN_VSYNC,
  RunCollector,
  SampleQueue,
  type TimedAcr,
} from '@hdmi-lab/streams';
import { overlapsAny } from '@hdmi-lab/scenario';
import { bytesPerPixel, DEFAULT_ENCODING, type ColorDepth } from '@hdmi-lab/video';
import type { Stage, StageContext } from '@hdmi-lab/dataflow';
import { createRxStage, type RxOptions, type RxResult } from './rx';
import {
  BlockBuilder,
  DeviceProcess,
  PIXEL_DE,
  PIXEL_HSYNC,
  PIXEL_LOCKED,
  PIXEL_VSYNC,
  SAMPLE_WORDS,
  SYMBOL_IN_LOCK,
  type Block,
} from '@hdmi-lab/device-protocol';

/** Starts whatever answers the blocks. */
type DeviceOpener = (settings: Readonly<Record<string, string | number>>) => Device;

interface Device extends Pick<DeviceProcess, 'exchange' | 'stop' | 'failure'> {
  /** If its answers are in deep color: then each pixel is two words, the second with its low bytes. */
  readonly packingDepth?: ColorDepth;
}

const MAX_LOCK_EVENTS = 200;

function flagsOf(word: number): number {
  if ((word & PIXEL_LOCKED) === 0) return RUN_UNLOCKED;
  return (word & PIXEL_DE ? RUN_DE : 0) | (word & PIXEL_HSYNC ? RUN_HSYNC : 0) | (word & PIXEL_VSYNC ? RUN_VSYNC : 0);
}

/** Turns a device's answers into runs and pixels, and keeps its lock and its timing. */
class DeviceOutput {
  readonly meter = new TimingMeter();
  readonly tracker = new RasterTracker({
    onGap: (gap) => this.meter.onGap(gap),
    onField: (field) => this.meter.onField(field),
  });
  readonly events: LockEvent[] = [];
  readonly blamedLosses: Finding['first'][] = [];
  losses = 0;
  flags = RUN_UNLOCKED;
  private readonly runs = new RunCollector();

  /** With two, the device has two words for each character. */
  links = 1;
  depth: ColorDepth = 8;
  pixel = 0;

  constructor(private readonly isExcused: (character: number) => boolean) {}

  take(words: Uint32Array): { runs: Float64Array; pixels: Uint8Array } {
    const { pixel: startPixel, depth, links } = this;
    const isDeep = depth > 8;
    const count = isDeep ? words.length >> 1 : words.length;
    const pixels = new Uint8Array(bytesPerPixel(depth) * count);
    const characterOf = (index: number): number => Math.floor(((startPixel + index) * depth) / 8 / links);
    let [bytes, runStart] = [0, 0];
    for (let index = 0; index < count; index++) {
      const word = words[isDeep ? 2 * index : index];
      if (flagsOf(word) !== this.flags) {
        if (index > runStart) this.runs.add(characterOf(runStart), index - runStart, this.flags);
        runStart = index;
        this.change(characterOf(index), startPixel + index, flagsOf(word));
      }
      for (let shift = 16; shift >= 0 && this.flags & RUN_DE; shift -= 8) {
        if (isDeep) pixels[bytes++] = words[2 * index + 1] >> shift;
        pixels[bytes++] = word >> shift;
      }
    }
    if (count > runStart) this.runs.add(characterOf(runStart), count - runStart, this.flags);
    this.pixel += count;
    return { runs: this.runs.take(), pixels: pixels.subarray(0, bytes) };
  }

  private change(character: number, pixel: number, flags: number): void {
    const { tracker, events, blamedLosses } = this;
    const aligned = flags !== RUN_UNLOCKED;
    if (aligned === (this.flags === RUN_UNLOCKED) && events.length < MAX_LOCK_EVENTS)
      events.push({ character, lanes: aligned ? 0b111 : 0, aligned });
    if (!aligned) this.losses++;
    if (!aligned && !this.isExcused(character) && blamedLosses.length < MAX_LOCK_EVENTS)
      blamedLosses.push({ character, frame: tracker.frame, line: tracker.line });
    tracker.change(character, pixel, (this.flags = flags));
  }
}

/** The link rules, as the device's `locked` output decides them. */
function lockFindings({ events, blamedLosses }: DeviceOutput, waive: readonly string[]): Finding[] {
  if (events.length > 0 && blamedLosses.length === 0) return [];
  const [rule, measured] =
    events.length === 0
      ? ['link.no-lock', "the device's locked never rose"]
      : ['link.lock-lost', "the device's locked fell"];
  const { severity, summary, effect } = RULES[rule];
  const [first = { character: 0, frame: -1, line: 0 }] = blamedLosses;
  const finding = {
    rule,
    severity,
    count: Math.max(1, blamedLosses.length),
    first,
    message: `${summary}: ${measured}.`,
    measured,
    expected: 'steady lock',
    effect,
  };
  return [waive.includes(rule) ? { ...finding, waived: true } : finding];
}

/**
 * An external program in place of the sink core. Pictures, sound, timing and lock are the device's. A sink of ours
 * listens on the same wire, for the packets and the other rules.
 */
export function createDeviceRxStage(
  name: string,
  options: RxOptions,
  context: StageContext,
  open: DeviceOpener = (settings) => new DeviceProcess(name, settings),
): Stage {
  const output = new DeviceOutput((character) => overlapsAny(options.excused ?? [], character));
  const samples = new SampleQueue();
  const acr: TimedAcr[] = [];
  let carriage: Carriage;
  const listener = createRxStage(options, {
    ...context,
    emit(_port, message) {
      if (message.kind !== 'audio') return;
      acr.push(...message.acr);
      carriage = message.carriage;
    },
  });
  let device: ReturnType<DeviceOpener> | undefined;
  let clockHz = ratio(0);

  function takeSamples({ samples: answered }: Block, startCharacter: number, clocks: number): void {
    for (let at = 0, clock = 0; at < answered.length && options.settings.audio; at += SAMPLE_WORDS) {
      clock = Math.min(Math.max(clock, answered[at]), clocks - 1);
      const to = samples.add(startCharacter + clock);
      samples.words.set(answered.subarray(at + 1, at + 1 + AUDIO_SLOTS), to);
    }
  }

  const blocks = new BlockBuilder((words, startPixel) => {
    const [startCharacter, endCharacter] = [startPixel, startPixel + words.length].map((pixel) => pixel / output.links);
    const answer = device?.exchange({ words, samples: new Uint32Array(0) }, startCharacter);
    if (answer) takeSamples(answer, startCharacter, words.length);
    const video = output.take(answer?.words ?? new Uint32Array(output.depth > 8 ? 0 : words.length));
    context.emit('media', { kind: 'media', endCharacter, ...video, audio: NO_AUDIO, packets: [] });
    context.emit('audio', {
      kind: 'audio',
      endCharacter,
      clockHz,
      audio: samples.take(),
      carriage,
      acr: acr.splice(0, acr.findLastIndex(({ character }) => character < endCharacter) + 1),
    });
  });

  return {
    get characters() {
      return blocks.startCharacter / output.links;
    },
    push(port, message) {
      if (message.kind !== 'symbols') return;
      if (!device) {
        clockHz = message.clockHz;
        output.links = message.links.length;
        device = open({ ROLE: 'rx', TMDS_CLOCK_HZ: ratioValue(clockHz), LINKS: output.links });
        output.depth = device.packingDepth ?? 8;
        context.emit('media', {
          kind: 'format',
          startCharacter: 0,
          clockHz,
          mode: 'hdmi',
          dualLink: output.links > 1,
          packingDepth: output.depth,
          packingPhase: 0,
          encoding: DEFAULT_ENCODING,
        });
      }
      listener.push?.(port, message);
      const inLock = message.lostLanes ? 0 : SYMBOL_IN_LOCK;
      for (let at = 0; at < message.links[0].length; at++)
        for (const words of message.links) blocks.add(words[at] | inLock);
    },
    finish(): RxResult {
      blocks.flush();
      device?.stop();
      output.tracker.finish(output.pixel);
      const heard = listener.finish() as RxResult;
      const { events, losses, blamedLosses, flags } = output;
      const aligned = flags !== RUN_UNLOCKED;
      return {
        ...heard,
        timing: output.meter.timing,
        lock: {
          locked: [aligned, aligned, aligned],
          aligned,
          firstLockCharacter: events[0]?.character ?? null,
          losses,
          laneDelayBits: [],
          events,
        },
        findings: [
          ...lockFindings(output, options.waive),
          ...heard.findings.filter(({ rule }) => rule !== 'link.no-lock' && rule !== 'link.lock-lost'),
        ],
        symptoms: blamedLosses.map(({ character }) => character),
        device: name,
        deviceFailure: device?.failure,
      };
    },
  };
}
