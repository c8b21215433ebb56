import { LabError } from '@hdmi-lab/errors';
import {
  SignalIndex,
  type AudioBinding,
  type Binding,
  type Description,
  type PacketBinding,
  type VideoBinding,
} from '@hdmi-lab/design';
import { KeyError, type KeyPath } from '@hdmi-lab/scenario';
import { bindAudio } from './audio';
import { bindClocks, type Clocking } from './clocks';
import { bindControls, type Controls } from './controls';
import { bindLink, lanesOf, type LinkBinding, type Role } from './link';
import { bindPackets } from './packets';
import { defined, FreePorts } from './ports';
import { bindSlowPins, type SlowPins } from './slow-pins';
import { bindVideo } from './video';

/** A binding with all that it left open worked out from the design's ports. */
export interface Wiring extends Controls, SlowPins, Pick<Clocking, 'clocks' | 'statedHz'> {
  readonly index: SignalIndex;
  readonly role: Role;
  readonly link: LinkBinding;
  /** Bits that a lane takes or gives at once. */
  readonly laneBits: number;
  readonly video: VideoBinding | false;
  readonly audio: AudioBinding | false;
  readonly packets: PacketBinding | false;
}

const NOT_SIGNALS = ['order', 'syncs', 'bitOrder', 'send'];
const NOT_FOR: Readonly<Record<Role, readonly string[]>> = {
  transmitter: ['packets', 'video.locked', 'video.enable', 'audio.channel'],
  receiver: [
    ...['ddc.hpd', 'ddc.hotPlug', 'audio.request', 'audio.acr', 'audio.compare'],
    ...[
      'x',
      'y',
      'origin',
      'request',
      'latency',
      'ready',
      'valid',
      'first',
      'last',
      'lastLine',
      'compare',
      'clock',
    ].map((key) => `video.${key}`),
  ],
};

/** Every signal that a section names, with where. */
function* referencesIn(section: unknown, path: KeyPath): Generator<[KeyPath, string]> {
  if (typeof section === 'string') yield [path, section];
  else if (typeof section === 'object')
    for (const [key, value] of Object.entries(section ?? {}))
      if (!NOT_SIGNALS.includes(key)) yield* referencesIn(value, [...path, key]);
}

function takeStated(free: FreePorts, binding: Binding): void {
  const { link, video, audio, packets, ddc, cec, arc, powerUp, powerUpClock } = binding;
  const keysOf = (path: KeyPath, section: object): [KeyPath, string][] =>
    Object.keys(section).map((key) => [[...path, key], key]);
  const inputs = [
    ...(['resets', 'set', 'follow', 'clocks'] as const).flatMap((key) => keysOf([key], binding[key])),
    ...powerUp.flatMap((step, at) => keysOf(['powerUp', at, 'set'], step.set)),
  ];
  const others = [
    ...referencesIn({ link, video, audio, packets, ddc, cec, arc, powerUpClock }, []),
    ...powerUp.flatMap((step, at) => keysOf(['powerUp', at, 'until'], step.until)),
  ];
  for (const entry of [...inputs, ...others]) {
    const [path, reference] = entry;
    try {
      const [{ signal }] = free.index.bits(reference);
      if (inputs.includes(entry) && signal.direction !== 'in')
        throw new LabError('input', `${signal.name} is not an input of the top`);
      if (!/^(link|clocks|powerUpClock)$/.test(String(path[0])) && path[2] !== 'until') free.take(reference);
    } catch (error) {
      throw error instanceof LabError ? new KeyError(path, error.message) : error;
    }
  }
}

/**
 * Throws a `LabError` that asks the user, wherever the names leave a choice. `isOneBitAudio` chooses a design's DSD
 * ports over those for PCM.
 */
export function wire(
  top: string,
  { signals, parameters }: Description,
  binding: Binding,
  takesInouts: boolean,
  isOneBitAudio = false,
): Wiring {
  const index = new SignalIndex(signals, top);
  const free = new FreePorts(index);
  takeStated(free, binding);
  const { role, link } = bindLink(free, binding);
  for (const path of NOT_FOR[role].map((key) => key.split('.')))
    if (path.reduce((section, key) => section?.[key as never], binding as object | undefined))
      throw new KeyError(path, `This is not for a ${role}`);

  const isReceiver = role === 'receiver';
  const direction = isReceiver ? 'out' : 'in';
  const laneBits = lanesOf(index, link.lanes)[0].length;
  if (!isReceiver && link.clock) free.take(link.clock);
  if (isReceiver && binding.video === false)
    throw new KeyError(['video'], 'A receiver is judged by its picture, so it needs these ports');
  const packets = isReceiver && binding.packets !== false && bindPackets(free, binding.packets ?? {});
  const audio = binding.audio !== false && bindAudio(free, direction, binding.audio ?? {}, isOneBitAudio);
  const video = binding.video !== false && bindVideo(free, direction, binding.video ?? {}, Math.ceil(laneBits / 10));
  const slowPins = bindSlowPins(free, binding, role, takesInouts);
  const { clocks, statedHz, videoClock, audioClock } = bindClocks(free, binding, {
    link,
    isReceiver,
    laneBits,
    video,
    audio,
    // Only on the slow pins does the rate of such a clock show.
    parameters: slowPins.cec || (slowPins.ddc && slowPins.ddc.scl) ? parameters : {},
  });
  return {
    ...{ index, role, link, laneBits, clocks, statedHz, packets, ...slowPins },
    video: video && { ...defined({ clock: videoClock }), ...video },
    audio: audio && { ...defined({ clock: isReceiver || !audio.channels ? undefined : audioClock }), ...audio },
    ...bindControls(free, binding),
  };
}
