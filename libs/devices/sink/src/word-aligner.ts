import {
  ANY_CONTROL_VALUES,
  CONTROL_VALUES,
  findScramblerState,
  KEY_SEARCH_CHARACTERS,
  MIN_CONTROL_CHARACTERS,
  SCRAMBLED_CONTROL_CODES,
  SYMBOL_BITS,
  SYMBOL_MASK,
} from '@hdmi-lab/tmds';

/** This many control symbols in a row, in any mix, raise a lane's marker. Every legal control period does. */
export const MARKER_CHARACTERS = MIN_CONTROL_CHARACTERS;
/** A lane loses lock after this long without its marker. */
export const MARKER_TIMEOUT_CLOCKS = 8192;
/**
 * How long the search first stays at each bit position; the guide does not say (†). It doubles after each fruitless
 * round, up to the timeout: a short stay locks quickly in blanking, and a long one is sure to see a control period.
 */
const FIRST_DWELL_CLOCKS = 16;

/** What the lanes of a link take for control symbols. */
export interface Markers {
  /** Whether scrambled ones count too. They do from when a lane shows a run of them that a scrambler would send. */
  areScrambled: boolean;
}

/** One lane's search for its word boundary, by bit slip. */
export class WordAligner {
  isLocked = false;
  /** The bits by which it delays the lane: 10 positions for each symbol of a clock. */
  slipBits = 0;
  /** The characters by which the deskew FIFO delays it further. */
  fifoCharacters = 0;
  controlRun = 0;
  /** The character at which lock is lost unless the marker is seen. */
  deadline = Infinity;
  /** Whether the control run's start was seen at this bit position, so that its marker is a true edge. */
  private sawData = false;
  private countedScrambled = false;
  private slips = 0;
  /** The scrambled control codes that have come in a row, while those do not yet count as control. */
  private readonly codes: number[] = [];
  private slipAt: number;
  private dwellClocks = FIRST_DWELL_CLOCKS;

  constructor(
    private readonly shift: number,
    private readonly symbolsPerClock: number,
    private readonly markers: Markers,
  ) {
    this.slipAt = FIRST_DWELL_CLOCKS * symbolsPerClock;
  }

  get delayBits(): number {
    return this.slipBits + SYMBOL_BITS * this.fifoCharacters;
  }

  get timeoutCharacters(): number {
    // A line of HDMI 2.0 can have more characters of video than the guide's core waits for at one symbol a clock.
    return MARKER_TIMEOUT_CLOCKS * (this.symbolsPerClock > 1 || this.markers.areScrambled ? 2 : 1);
  }

  /** Notes that the marker is high until `character`. */
  refresh(character: number): void {
    this.deadline = character + this.timeoutCharacters;
  }

  /** Forgets the markers seen, but keeps the lock. */
  restartMarker(): void {
    this.fifoCharacters = this.controlRun = this.codes.length = 0;
    this.sawData = false;
  }

  /** Starts the search again, from the present position. */
  unlock(character: number): void {
    this.restartMarker();
    this.isLocked = false;
    this.slips = 0;
    this.dwellClocks = FIRST_DWELL_CLOCKS;
    this.slipAt = character + this.dwellClocks * this.symbolsPerClock;
  }

  /** Takes the word at `index`, which is `character`. Says whether the marker rose. */
  step(words: Uint32Array, index: number, character: number): boolean {
    const at = index - Math.floor(this.slipBits / SYMBOL_BITS);
    const bits =
      ((words[at - 1] >> this.shift) & SYMBOL_MASK) | (((words[at] >> this.shift) & SYMBOL_MASK) << SYMBOL_BITS);
    const symbol = (bits >> (SYMBOL_BITS - (this.slipBits % SYMBOL_BITS))) & SYMBOL_MASK;
    if (!this.markers.areScrambled && this.showsScrambling(symbol)) {
      this.markers.areScrambled = true;
      this.controlRun = MARKER_CHARACTERS;
    }
    // What was taken for data until now may have been control, so a marker that follows is no true edge.
    if (this.markers.areScrambled && !this.countedScrambled) this.sawData = false;
    this.countedScrambled = this.markers.areScrambled;
    if ((this.markers.areScrambled ? ANY_CONTROL_VALUES : CONTROL_VALUES)[symbol] < 0) {
      this.controlRun = 0;
      this.sawData = true;
      if (!this.isLocked && character >= this.slipAt) this.slip(character);
    } else if (++this.controlRun >= MARKER_CHARACTERS) {
      this.isLocked = true;
      this.refresh(character + 1);
      return this.controlRun === MARKER_CHARACTERS && this.sawData;
    }
    if (this.isLocked && character >= this.deadline) this.unlock(character);
    return false;
  }

  /** The codes may be another lane's. A state of zero sends one code over and over, and so can flat video. */
  private showsScrambling(symbol: number): boolean {
    const { codes } = this;
    if (SCRAMBLED_CONTROL_CODES[symbol] < 0) {
      if (codes.length > 0) codes.length = 0;
      return false;
    }
    if (codes.push(SCRAMBLED_CONTROL_CODES[symbol]) > KEY_SEARCH_CHARACTERS) codes.shift();
    return codes.length === KEY_SEARCH_CHARACTERS && [0, 1, 2].some((lane) => findScramblerState(codes, lane));
  }

  private slip(character: number): void {
    const positions = SYMBOL_BITS * this.symbolsPerClock;
    this.slipBits = (this.slipBits + 1) % positions;
    this.sawData = false;
    if (++this.slips % positions === 0) {
      this.dwellClocks = this.dwellClocks < MARKER_TIMEOUT_CLOCKS ? 2 * this.dwellClocks : FIRST_DWELL_CLOCKS;
    }
    this.slipAt = character + this.dwellClocks * this.symbolsPerClock;
  }
}
