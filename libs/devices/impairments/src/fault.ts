import type { AudioClock } from '@hdmi-lab/audio';
import { keyword, wholeNumber } from '@hdmi-lab/schema';
import type { Random } from '@hdmi-lab/random';
import { PACKET_TYPES, type Packet, type PacketTypeName } from '@hdmi-lab/packets';
import type { Period } from '@hdmi-lab/streams';
import type * as z from 'zod';

/** Characters of the wire over which every fault's schedule stays the same. */
export interface Stretch {
  /** To change in place, from index `from` up to `to`. */
  readonly links: readonly Uint32Array[];
  readonly from: number;
  readonly to: number;
  /** The character at `from`. */
  readonly character: number;
  /** Holds throughout for a fault that is placed by period. Undefined if the transmitter did not say. */
  readonly period: Period | undefined;
  /** The lanes that the fault's `period` leaves it. */
  readonly lanes: readonly number[];
  /** By lane, bits of delay to add: over this stretch, and from here on. */
  readonly skewBits: number[];
  readonly slipBits: number[];
  /** Set a lane's bit to hold its `in_lock` low over this stretch. */
  lostLanes: number;
}

/** What a fault does. It has the hooks of its site, and they are called only while its schedule is open. */
export interface Effect {
  /** Site `channel`. */
  onWire?(stretch: Stretch): void;
  /** Site `channel`: the next character at which `onWire` would do something else. */
  nextChange?(character: number): number;
  /** Site `channel`, for one that changes nothing between its hits: the characters to come before the next. */
  quietCharacters?(lanes: readonly number[]): number;
  /** With that: some of those characters go by without `onWire`. */
  passQuietly?(lanes: readonly number[], characters: number): void;
  /** Site `tx`: what to send instead of a packet, or undefined to leave it alone. */
  onPacket?(packet: Packet, character: number): readonly Packet[] | undefined;
  /** Site `tx`: control characters to send before an island's preamble. */
  idleCharacters?(character: number): number;
  /** Site `tx`: the lengths of a field's unscrambled runs. */
  unscrambledRuns?(character: number): readonly number[];
  /** Site `tx`: the states that the scrambler restarts from. */
  scramblerSeeds?(character: number): readonly number[];
  /** Site `tpg`: pixels by which the syncs of the line at `character` come late. */
  syncShift?(character: number): { readonly hPixels: number; readonly vPixels: number };
  /** Site `tpg`: the clock that samples are really taken by. N and CTS still describe the one given. */
  audioClock?(clock: AudioClock): AudioClock;
  /** Site `tpg`: the 24 bits sent for a sample. */
  onSample?(pcm: number, character: number): number;
}

export interface FaultContext {
  /** The fault's own generator. */
  readonly random: Random;
  /**
   * Records that the fault acted on `count` characters in a row, and on a lane if it has one. `bits` are those of the
   * symbol that it changed. Call it in order.
   */
  fire(character: number, lane?: number, count?: number, bits?: number): void;
}

export interface FaultType<Shape extends z.ZodRawShape = z.ZodRawShape> {
  readonly name: string;
  readonly summary: string;
  readonly family: 'wire' | 'protocol';
  /** The stage that hosts it. */
  readonly site: 'channel' | 'tx' | 'tpg';
  /** An event acts at the first chance after each start. A state holds for a time. A setting holds for the run. */
  readonly kind: 'event' | 'state' | 'setting';
  /** For a state that is brief by nature: how long it lasts unless told, and it starts at random like an event. */
  readonly defaultCharacters?: number;
  /** The only periods that it acts in. A channel fault without this takes a `period` key. */
  readonly periods?: readonly Period[];
  /** For a channel fault that reads or writes plain symbols. On a scrambled link it acts in the source, before that. */
  readonly needsPlainSymbols?: true;
  /** For a fault that does nothing but flip scattered bits, so that `bit-flip` faults can stand for it. */
  readonly flipsBits?: true;
  /** What one of its counted hits is. */
  readonly unit: string;
  readonly settings: Shape;
  /** The delay that each start of it adds to a lane, and whether those add up. */
  delayBits?(settings: z.output<z.ZodObject<Shape>>): { readonly bits: number; readonly accumulates: boolean };
  create(settings: z.output<z.ZodObject<Shape>>, context: FaultContext): Effect;
}

export function defineFault<Shape extends z.ZodRawShape>(type: FaultType<Shape>): FaultType {
  return type as unknown as FaultType;
}

/** Lanes 3 to 5 exist only in dual-link DVI. */
export const LANE = wholeNumber(0, 5);
export const PACKET_NAME = keyword(Object.keys(PACKET_TYPES) as PacketTypeName[]);
/** Ten thousand characters: more than a line of any mode. */
export const MAX_DELAY_BITS = 100_000;
