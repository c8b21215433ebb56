// How each format of sound lies on a design's audio ports.
import { HBR_FRAMES_PER_PACKET, ONE_BIT_OVERSAMPLING, ONE_BIT_WORD_BITS } from '@hdmi-lab/audio';
import { channelsOf, plainName, type Wiring } from '@hdmi-lab/binding';
import type { Bits, Description } from '@hdmi-lab/design';
import { LabError } from '@hdmi-lab/errors';
import { burstsOf } from './bursts';
import { AUDIO_FORMATS, type AudioFormat, type Request } from './request';

/** The rate that N and CTS describe, unless something says otherwise. */
export const USUAL_RATES_HZ: Readonly<Record<AudioFormat, number>> = {
  pcm: 48_000,
  compressed: 48_000,
  hbr: 192_000,
  'one-bit': 44_100,
};
export const BURST_WORD_BITS = 16;
/** I2S does not say how many of a word's bits a design takes or gives. */
export const I2S_WORD_BITS = [24, 20, 16];
/** A run goes on until the least have gone in, so that the lack of them shows. The usual hold a block of channel status. */
const JUDGED_SAMPLES = { least: 32, usual: 400 };

/** Words in each channel for each sample of the rate that N and CTS describe. */
export const linkWordsPerSample = (format: AudioFormat): number =>
  format === 'hbr' ? HBR_FRAMES_PER_PACKET : format === 'one-bit' ? ONE_BIT_OVERSAMPLING / ONE_BIT_WORD_BITS : 1;

/** A design whose ports are narrower than the link's words of one-bit audio may start those words at any bit. */
export const firstBitsOf = (portBits: number): number[] =>
  portBits < ONE_BIT_WORD_BITS ? [...Array(ONE_BIT_WORD_BITS).keys()] : [0];

/** The word of one-bit audio that starts so many bits into one word, and ends in the next. */
export const oneBitWordAt = (word: number, next: number, firstBit: number): number =>
  ((word << firstBit) | (next >>> (ONE_BIT_WORD_BITS - firstBit))) & (2 ** ONE_BIT_WORD_BITS - 1);

/** How long a run lasts for its sound. Unless its frames are stated, that is long enough for a whole burst. */
export function soundSecondsOf(
  { audioFormat, sampleRateHz }: { readonly audioFormat: AudioFormat; readonly sampleRateHz: number },
  areFramesStated: boolean,
): number {
  const { periodFrames } = burstsOf(audioFormat) ?? {};
  const [least, usual] = periodFrames
    ? [JUDGED_SAMPLES.usual, (2 * periodFrames) / linkWordsPerSample(audioFormat)]
    : [JUDGED_SAMPLES.least, JUDGED_SAMPLES.usual];
  return (areFramesStated ? least : usual) / sampleRateHz;
}

const NAMES: Readonly<Record<AudioFormat, string>> = {
  pcm: 'l?pcm',
  compressed: 'compressed|no[nt]_?l?pcm|iec_?61937|ac_?3',
  hbr: 'hbr',
  'one-bit': 'dsd|one[_-]?bit',
};

/** The format that a parameter chooses, by its name or by its value. HBR is compressed too, and so goes first. */
export function audioFormatOfParameters(
  parameters: Description['parameters'],
): { format: AudioFormat; name: string } | undefined {
  for (const format of AUDIO_FORMATS.toReversed())
    for (const [name, value] of Object.entries(parameters)) {
      const isSwitch = new RegExp(`^(audio_)?(${NAMES[format]})(_(audio|mode))?$`).test(plainName(name));
      const isChoice = /^aud(io)?_?(format|mode|type)$/.test(plainName(name));
      if (isSwitch ? Number(value) > 0 : isChoice && new RegExp(`^(${NAMES[format]})$`, 'i').test(String(value)))
        return { format, name };
    }
  return undefined;
}

export const isOneBitAudio = ({ stated }: Request, { parameters }: Description): boolean =>
  (stated.audioFormat ?? audioFormatOfParameters(parameters)?.format) === 'one-bit';

export interface SoundPorts {
  /** Two for each line of I2S. */
  readonly count: number;
  /** For each channel that is not I2S, the bits that hold sound. */
  readonly channels: readonly Bits[];
  /** How many sets of words the ports take for each sample of the rate that N and CTS describe. */
  readonly wordsPerSample: number;
  /** The IEC 60958 frames in each set: four where HBR lies across eight channels. */
  readonly framesPerWord: number;
}

/** Undefined for a design without any, and a reason if they cannot carry the format. */
export function soundPortsIfAny({ index, audio }: Wiring, format: AudioFormat): SoundPorts | string | undefined {
  if (!audio || !(audio.channels ?? audio.data)) return undefined;
  const whole = channelsOf(index, audio);
  const count = audio.data ? 2 * audio.data.flatMap((name) => index.bits(name)).length : whole.length;
  const bits = whole.at(0)?.length ?? Infinity;
  if (format === 'one-bit') {
    const channels = whole.map((port) => port.slice(0, ONE_BIT_WORD_BITS));
    if (audio.data) return 'one-bit audio needs a port for each channel, and not I2S';
    return { count, channels, wordsPerSample: ONE_BIT_OVERSAMPLING / channels[0].length, framesPerWord: 1 };
  }
  if (bits === 1) return 'channels of one bit carry only one-bit audio';
  const isPaired = count >= 2 || audio.channel !== undefined;
  if (format !== 'pcm' && (bits < BURST_WORD_BITS || !isPaired))
    return `IEC 61937 needs two channels of ${BURST_WORD_BITS} bits or more`;
  if (format !== 'hbr' || audio.channel) return { count, channels: whole, wordsPerSample: 1, framesPerWord: 1 };
  if (count !== 2 && count !== 2 * HBR_FRAMES_PER_PACKET) return `HBR needs 2 or 8 channels, and not ${count}`;
  return { count, channels: whole, wordsPerSample: (2 * HBR_FRAMES_PER_PACKET) / count, framesPerWord: count / 2 };
}

export function soundPortsOf(wiring: Wiring, format: AudioFormat): SoundPorts | undefined {
  const ports = soundPortsIfAny(wiring, format);
  if (typeof ports !== 'string') return ports;
  throw new LabError(
    'input',
    `${ports}. Name other ports under \`audio\` in a binding, or choose another --audio-format`,
  );
}

/** Whether a receiver plays its sound on a clock of its own, and not as its packets arrive. */
export const playsOnOwnClock = ({ audio }: Wiring): boolean => !!audio && audio.clock !== undefined;

export const hasDsdPorts = ({ index, audio }: Wiring): boolean =>
  !!audio && !!audio.channels && (channelsOf(index, audio)[0].length === 1 || /dsd/i.test(audio.channels[0]));
