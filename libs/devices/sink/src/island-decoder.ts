import { IslandBits, kernels } from '@hdmi-lab/kernels';
import { PACKET_BYTES, type Packet } from '@hdmi-lab/packets';
import {
  GUARD_CHARACTERS,
  islandGuard,
  isControlCharacter,
  LANES,
  PACKET_CHARACTERS,
  symbolOf,
  TERC4_VALUES,
} from '@hdmi-lab/tmds';
import type { SinkObserver } from './observer';

export interface IslandOutput {
  takeSyncs(character: number, syncs: number): void;
  /** The packet is valid only during the call. */
  takePacket(start: number, packet: Packet, indexInIsland: number, firstFlags: number): void;
}

const GUARD_SYMBOL = symbolOf(islandGuard(0), 1);
/** Each bit of a nibble in a byte of its own. */
const SPREAD = Int32Array.from({ length: 16 }, (_, nibble) => Math.imul(nibble, 0x00204081) & 0x01010101);

/** The guard symbol of lanes 1 and 2 is no TERC4 symbol, so one lane is enough if the other has no data either. */
export function isIslandGuard(word: number): boolean {
  const lane1 = symbolOf(word, 1);
  const lane2 = symbolOf(word, 2);
  return (lane1 === GUARD_SYMBOL || lane2 === GUARD_SYMBOL) && TERC4_VALUES[lane1] < 0 && TERC4_VALUES[lane2] < 0;
}

/**
 * Decodes a data island from its leading guard band to its trailing one. Packets are framed by counting from the
 * guard, since real sources get the first-character flag wrong.
 */
export class IslandDecoder {
  isOpen = false;
  private start = 0;
  private hasPreamble = false;
  private packets = 0;
  private guard?: 'island-leading' | 'island-trailing';
  private guardCharacters = 0;
  private wrongLanes = 0;

  private readonly packet = new Uint8Array(PACKET_BYTES);
  private readonly bits = new Int32Array(IslandBits.length);
  /** The next character's index in its packet. */
  private t = 0;
  private header = 0;
  private firstFlags = 0;
  /** The bits so far of the four subpackets' current bytes. */
  private bytes = 0;
  private syncs = 0;

  constructor(
    private readonly output: IslandOutput,
    private readonly observer: SinkObserver,
  ) {}

  open(character: number, word: number, hasPreamble: boolean): void {
    this.isOpen = true;
    this.start = character;
    this.hasPreamble = hasPreamble;
    this.packets = this.t = this.header = this.firstFlags = this.bytes = 0;
    this.syncs = -1;
    this.guard = undefined;
    // Damage leaves symbols that are not TERC4; a source that forgot the guard sends data.
    if (TERC4_VALUES[symbolOf(word, 1)] < 0 || TERC4_VALUES[symbolOf(word, 2)] < 0)
      return this.startGuard('island-leading', character);
    this.observer.onGuard?.({ start: character, of: 'island-leading', isMissing: true, wrongLanes: 0 });
    this.observer.onPeriodStart?.('island', character);
  }

  /** Takes words until the island ends, word 0 being character `base`. Says where it stopped. */
  push(words: Uint32Array, from: number, to: number, base: number): number {
    let index = from;
    while (index < to && this.isOpen) {
      const word = words[index];
      if (isControlCharacter(word)) this.cutShort(base + index);
      else if (this.guard) this.takeGuard(word, base + index++);
      else if (this.t === 0 && isIslandGuard(word)) this.startGuard('island-trailing', base + index);
      else if (this.t === 0 && this.takeSoundPacket(words, index, to, base)) index += PACKET_CHARACTERS;
      else index = this.takePacketCharacters(words, index, to, base);
    }
    return index;
  }

  private startGuard(guard: 'island-leading' | 'island-trailing', character: number): void {
    this.guard = guard;
    this.guardCharacters = this.wrongLanes = 0;
    this.observer.onPeriodStart?.('guard', character);
  }

  private takeGuard(word: number, character: number): void {
    const nibble = TERC4_VALUES[symbolOf(word, 0)];
    if (nibble >= 0b1100) this.takeSyncs(character, nibble & 3);
    else this.wrongLanes |= 1;
    for (let lane = 1; lane < LANES; lane++) if (symbolOf(word, lane) !== GUARD_SYMBOL) this.wrongLanes |= 1 << lane;
    if (++this.guardCharacters < GUARD_CHARACTERS) return;

    const of = this.guard as 'island-leading' | 'island-trailing';
    this.guard = undefined;
    this.observer.onGuard?.({ start: character - 1, of, isMissing: false, wrongLanes: this.wrongLanes });
    if (of === 'island-trailing') this.close();
    else this.observer.onPeriodStart?.('island', character + 1);
  }

  private takeSyncs(character: number, syncs: number): void {
    if (syncs !== this.syncs) this.output.takeSyncs(character, (this.syncs = syncs));
  }

  /** Takes a packet at once, if all of it is here and is TERC4. */
  private takeSoundPacket(words: Uint32Array, from: number, to: number, base: number): boolean {
    const { packet, bits } = this;
    if (from + PACKET_CHARACTERS > to || !kernels.decodePacket(words, from, packet, bits)) return false;
    const hsync = bits[IslandBits.hsync];
    const vsync = bits[IslandBits.vsync];
    for (let edges = (hsync ^ (hsync << 1)) | (vsync ^ (vsync << 1)) | 1; edges !== 0; edges &= edges - 1) {
      const t = 31 - Math.clz32(edges & -edges);
      this.takeSyncs(base + from + t, ((hsync >> t) & 1) | (((vsync >> t) & 1) << 1));
    }
    this.output.takePacket(base + from, packet, this.packets++, bits[IslandBits.firstFlags]);
    return true;
  }

  /** Goes no further than the end of the packet, or a control character. */
  private takePacketCharacters(words: Uint32Array, from: number, to: number, base: number): number {
    const { packet } = this;

    let { t, header, firstFlags, bytes } = this;
    let index = from;
    for (const end = Math.min(to, from + PACKET_CHARACTERS - t); index < end; index++, t++) {
      const word = words[index];
      let lane0 = TERC4_VALUES[word & 0x3ff];
      let lane1 = TERC4_VALUES[(word >> 10) & 0x3ff];
      let lane2 = TERC4_VALUES[(word >> 20) & 0x3ff];
      if ((lane0 | lane1 | lane2) < 0) {
        if (isControlCharacter(word)) break;
        this.reportSymbols(word, base + index);
        // A symbol that is not TERC4 reads as zeros (†), and leaves the syncs as they were.
        if (lane0 >= 0) this.takeSyncs(base + index, lane0 & 3);
        else lane0 = t === 0 && this.packets === 0 ? 0 : 8;
        lane1 = Math.max(lane1, 0);
        lane2 = Math.max(lane2, 0);
      } else if ((lane0 & 3) !== this.syncs) {
        this.takeSyncs(base + index, lane0 & 3);
      }
      header |= ((lane0 >> 2) & 1) << t;
      firstFlags |= (lane0 >> 3) << t;
      bytes |= (SPREAD[lane1] | (SPREAD[lane2] << 1)) << (2 * (t & 3));
      if ((t & 3) === 3) {
        for (let k = 0; k < 4; k++) packet[4 + 8 * k + (t >> 2)] = bytes >> (8 * k);
        bytes = 0;
      }
    }

    if (t === PACKET_CHARACTERS) {
      for (let byte = 0; byte < 4; byte++) packet[byte] = header >> (8 * byte);
      this.output.takePacket(base + index - PACKET_CHARACTERS, packet, this.packets++, firstFlags);
      t = header = firstFlags = 0;
    }
    this.t = t;
    this.header = header;
    this.firstFlags = firstFlags;
    this.bytes = bytes;
    return index;
  }

  private reportSymbols(word: number, character: number): void {
    for (let lane = 0; lane < LANES; lane++) {
      const symbol = symbolOf(word, lane);
      if (TERC4_VALUES[symbol] < 0)
        this.observer.onSymbolError?.({ character, lane, symbol, period: 'island', count: 1 });
    }
  }

  private cutShort(character: number): void {
    if (this.t === 0)
      this.observer.onGuard?.({ start: character, of: 'island-trailing', isMissing: true, wrongLanes: 0 });
    this.close();
  }

  private close(): void {
    this.isOpen = false;
    const { start, packets, hasPreamble } = this;
    this.observer.onIsland?.({ start, packets, leftoverCharacters: this.t, hasPreamble });
  }
}
