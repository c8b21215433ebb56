import { createRandom, deriveSeed, type Random } from '@hdmi-lab/random';

/** When a fault strikes. Each type has its own kind of chance, such as a byte read or a frame sent. */
interface Chance {
  /** Of striking at each chance. The default is 1. */
  readonly probability?: number;
  /** The most times that it strikes. The default is no limit. */
  readonly count?: number;
}

export type SidebandFault = Chance &
  (
    | /** The sink does not acknowledge a transaction. */ { readonly type: 'ddc-nak' }
    | /** One bit of a byte that is read flips. */ { readonly type: 'ddc-corrupt' }
    | /** HPD drops again as it rises, for up to `maxMs` at a time. */ {
        readonly type: 'hpd-bounce';
        readonly bounces: number;
        readonly maxMs: number;
      }
    | /** The sink announces a new EDID with a pulse this short. */ {
        readonly type: 'hpd-short';
        readonly lowMs: number;
      } /** The source does not write TMDS_Config. */
    | {
        readonly type: 'scdc-not-written';
      } /** The source does not write TMDS_Config again after a hot plug, where it would be the same. */
    | { readonly type: 'scdc-lost' } /** The source writes TMDS_Config with these bits flipped. */
    | {
        readonly type: 'scdc-wrong-config';
        readonly xor: number;
      } /** A frame of the audio return channel loses a pulse. */
    | { readonly type: 'arc-glitch' }
    | /** Another device pulls the line low during a frame. */ { readonly type: 'cec-collision' }
    | /** A frame's times are `scale` times as long, and each is off by up to `jitterUs`. */ {
        readonly type: 'cec-timing';
        readonly scale: number;
        readonly jitterUs: number;
      }
  );

export interface FaultRecord {
  readonly type: SidebandFault['type'];
  fired: number;
  firstUs: number | null;
}

export interface ArmedFault<Settings = SidebandFault> {
  readonly settings: Settings;
  readonly random: Random;
  readonly record: FaultRecord;
}

/** Gives a fault its own random numbers, from the seed and its place in the scenario. */
export function armFault(settings: SidebandFault, seed: number, ...place: (string | number)[]): ArmedFault {
  const random = createRandom(deriveSeed(seed, 'sideband', ...place));
  return { settings, random, record: { type: settings.type, fired: 0, firstUs: null } };
}

/** Offers one chance to each fault of a type, and gives those that strike, which it records. */
export function strike<Type extends SidebandFault['type']>(
  faults: readonly ArmedFault[],
  type: Type,
  timeUs: number,
): ArmedFault<SidebandFault & { type: Type }>[] {
  return faults.filter((fault): fault is ArmedFault<SidebandFault & { type: Type }> => {
    const { settings, random, record } = fault;
    if (settings.type !== type || record.fired >= (settings.count ?? Infinity)) return false;
    if (random.fraction() >= (settings.probability ?? 1)) return false;
    record.fired++;
    record.firstUs ??= timeUs;
    return true;
  });
}

/** A rule of the sideband that was broken. */
export interface SidebandFinding {
  readonly rule: string;
  readonly severity: 'error' | 'warning';
  readonly timeUs: number;
  readonly message: string;
}
