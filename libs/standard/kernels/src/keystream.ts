import { KEY_PERIOD_CHARACTERS, keyOfState, LANES, nextScramblerState, SCRAMBLER_SEEDS } from '@hdmi-lab/tmds';
import { fastKernels } from './fast-kernels';
import type { Keys } from './kernels';
import { reserveBytes } from './scratch';

/** The most characters in one call of a kernel. The table runs on this far past its period, so no call wraps. */
export const KEY_REACH_CHARACTERS = 8192;
/** Then come zeros, for the state that never leaves zero. */
const ZEROS_AT = KEY_PERIOD_CHARACTERS + KEY_REACH_CHARACTERS;
const TABLE = reserveBytes(ZEROS_AT + KEY_REACH_CHARACTERS);

/** Fills the table, and gives each state's place in it. All states but zero lie on the one cycle. */
function tabulateKeys(): Uint16Array {
  const places = new Uint16Array(0x10000);
  for (let place = 0, state = SCRAMBLER_SEEDS[0]; place < KEY_PERIOD_CHARACTERS; place++) {
    places[state] = place;
    TABLE[place] = keyOfState(state);
    state = nextScramblerState(state);
  }
  TABLE.copyWithin(KEY_PERIOD_CHARACTERS, 0, KEY_REACH_CHARACTERS);
  return places;
}

let placesOfStates: Uint16Array | undefined;

/** The keys that follow from the standard's seeds, three to a character in the order of a pixel's bytes. */
const PIXEL_KEYS = reserveBytes(LANES * ZEROS_AT);

function tabulate(): Uint16Array {
  const places = tabulateKeys();
  const seedPlaces = SCRAMBLER_SEEDS.map((seed) => places[seed]);
  for (let place = 0; place < KEY_PERIOD_CHARACTERS; place += KEY_REACH_CHARACTERS) {
    const starts = seedPlaces.map((start) => (start + place) % KEY_PERIOD_CHARACTERS);
    fastKernels.xorKeys(PIXEL_KEYS, PIXEL_KEYS, LANES * place, KEY_REACH_CHARACTERS, { table: TABLE, starts });
  }
  PIXEL_KEYS.copyWithin(LANES * KEY_PERIOD_CHARACTERS, 0, LANES * KEY_REACH_CHARACTERS);
  return places;
}

/** The three lanes' scrambling keys, by character. Its methods are the kernels of the same names. */
export class Keystream implements Keys {
  readonly table = TABLE;
  /** Where the keys of the character last sought lie. */
  readonly starts = new Int32Array(LANES);
  /** The same for the kernels, so that calling one does not move what `key` gives. */
  private readonly chunk = { table: TABLE, starts: new Int32Array(LANES) };
  private readonly firstPlaces = new Int32Array(LANES);
  private firstCharacter = 0;
  /** Whether the lanes are as far apart as the standard's seeds put them. */
  private isStandard = false;

  constructor(character: number, states: readonly number[] = SCRAMBLER_SEEDS) {
    this.restart(character, states);
  }

  /** Gives the lanes' states at a character. No earlier one may be asked about. */
  restart(character: number, states: readonly number[]): void {
    const places = (placesOfStates ??= tabulate());
    this.firstCharacter = character;
    states.forEach((state, lane) => (this.firstPlaces[lane] = state === 0 ? ZEROS_AT : places[state]));
    this.isStandard = SCRAMBLER_SEEDS.every(
      (seed, lane) => this.firstPlaces[lane] === (this.firstPlaces[0] + places[seed]) % KEY_PERIOD_CHARACTERS,
    );
  }

  /** Each character's three keys in the order of a pixel's bytes, by lane 0's place, if the lanes allow for that. */
  get pixelKeys(): Uint8Array | undefined {
    return this.isStandard ? PIXEL_KEYS : undefined;
  }

  /** Sets `starts` for a character. */
  seek(character: number): this {
    this.locate(character, this.starts);
    return this;
  }

  private chunkAt(character: number): Keys {
    this.locate(character, this.chunk.starts);
    return this.chunk;
  }

  private locate(character: number, starts: Int32Array): void {
    const { firstPlaces } = this;
    // The remainder of a double is a slow library call.
    const since = character - this.firstCharacter;
    const steps = (since - KEY_PERIOD_CHARACTERS * Math.floor(since / KEY_PERIOD_CHARACTERS)) | 0;
    for (let lane = 0; lane < LANES; lane++) {
      const place = firstPlaces[lane] + steps;
      starts[lane] =
        firstPlaces[lane] === ZEROS_AT
          ? ZEROS_AT
          : place < KEY_PERIOD_CHARACTERS
            ? place
            : place - KEY_PERIOD_CHARACTERS;
    }
  }

  /** A lane's key for the character last sought, or one a few characters later. */
  key(lane: number, later = 0): number {
    return TABLE[this.starts[lane] + later];
  }

  xorKeys(bytes: Uint8Array, out: Uint8Array, at: number, count: number, character: number): void {
    for (let done = 0; done < count; done += KEY_REACH_CHARACTERS) {
      const from = at + LANES * done;
      const length = Math.min(KEY_REACH_CHARACTERS, count - done);
      const keys = this.chunkAt(character + done);
      if (this.isStandard) fastKernels.xorBytes(bytes, out, from, LANES * length, PIXEL_KEYS, LANES * keys.starts[0]);
      else fastKernels.xorKeys(bytes, out, from, length, keys);
    }
  }

  /** `character` is that of the word at `from`. */
  scrambleBlanking(words: Uint32Array, from: number, to: number, state: Int32Array, character: number): void {
    for (let at = from; at < to; at += KEY_REACH_CHARACTERS)
      fastKernels.scrambleBlanking(
        words,
        at,
        Math.min(to, at + KEY_REACH_CHARACTERS),
        state,
        this.chunkAt(character + at - from),
      );
  }

  /** This and the next may stop early in a very long run. */
  descrambleControl(words: Uint32Array, from: number, to: number, out: Uint32Array, character: number): number {
    return fastKernels.descrambleControl(
      words,
      from,
      Math.min(to, from + KEY_REACH_CHARACTERS),
      out,
      this.chunkAt(character),
    );
  }

  descrambleIsland(words: Uint32Array, from: number, to: number, out: Uint32Array, character: number): number {
    const end = Math.min(to, from + KEY_REACH_CHARACTERS);
    return fastKernels.descrambleIsland(words, from, end, out, this.chunkAt(character));
  }
}
