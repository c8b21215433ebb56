import { kernels, SharedMarker } from '@hdmi-lab/kernels';
import { ANY_CONTROL_VALUES, CONTROL_VALUES, LANES, symbolOf } from '@hdmi-lab/tmds';
import type { LockLoss } from './observer';
import { MARKER_CHARACTERS, type Markers, type WordAligner } from './word-aligner';

/** Markers in a row that rise while another lane's is low. One may be a bit error; this many mean a lane has moved. */
const MAX_LONE_MARKERS = 4;

const MARKER = new Int32Array(SharedMarker.length);

/** Watches the markers of lanes that are locked and deskewed, a whole period at a time. */
export class MarkerMonitor {
  /** Why `watch` last stopped early. */
  loss?: LockLoss;
  private loneMarkers = 0;

  constructor(
    private readonly lanes: readonly WordAligner[],
    private readonly markers: Markers,
  ) {}

  restart(): void {
    this.loss = undefined;
    this.loneMarkers = 0;
  }

  /** Takes aligned words, the first being character `start`, and says for how many the alignment held. */
  watch(links: readonly Uint32Array[], start: number): number {
    const count = links[0].length;
    // A run of control symbols too short for a marker changes nothing, so data need not be read in full.
    const stride = links.length > 1 ? 1 : MARKER_CHARACTERS;
    let index = 0;
    for (let end = 0; index < count && this.loss === undefined;) {
      if (index === end) {
        if (links.length === 1) index = this.followShared(links[0], index, start);
        if (index === count) break;
        end = this.markers.areScrambled
          ? kernels.findAnyControlChange(links[0], index, count, stride)
          : kernels.findControlChange(links[0], index, count, stride);
        if (links.length > 1) end = kernels.findControlChange(links[1], index, end, stride);
      }
      index = this.takeRun(links, index, end, start);
    }
    return index;
  }

  /** Nearly always the three lanes are in one state, and a kernel can take them as one. Says where it stopped. */
  private followShared(words: Uint32Array, from: number, start: number): number {
    const { lanes } = this;
    const { controlRun, deadline, timeoutCharacters } = lanes[0];
    for (const lane of lanes) if (lane.controlRun !== controlRun || lane.deadline !== deadline) return from;
    if (deadline === Infinity) return from;
    MARKER[SharedMarker.controlRun] = controlRun;
    MARKER[SharedMarker.deadline] = deadline - start;
    MARKER[SharedMarker.hasRisen] = 0;
    const end = kernels.followMarkers(words, from, words.length, this.markers.areScrambled, timeoutCharacters, MARKER);
    for (const lane of lanes) {
      lane.controlRun = MARKER[SharedMarker.controlRun];
      lane.deadline = start + MARKER[SharedMarker.deadline];
    }
    if (MARKER[SharedMarker.hasRisen]) this.loneMarkers = 0;
    return end;
  }

  /** Takes characters with control symbols on the same lanes, up to a marker's rise or timeout. Says where it stopped. */
  private takeRun(links: readonly Uint32Array[], from: number, to: number, start: number): number {
    const { lanes } = this;
    let length = to - from;
    let controlLanes = 0;
    const values = this.markers.areScrambled ? ANY_CONTROL_VALUES : CONTROL_VALUES;
    for (let number = 0; number < lanes.length; number++) {
      const untilTimeout = lanes[number].deadline - start - from;
      if (untilTimeout < length) length = untilTimeout | 0;
      const symbol = symbolOf(links[number < LANES ? 0 : 1][from], number % LANES);
      if (values[symbol] < 0) continue;
      controlLanes |= 1 << number;
      const untilMarker = MARKER_CHARACTERS - lanes[number].controlRun;
      if (untilMarker > 0 && untilMarker < length) length = untilMarker;
    }

    if (length <= 0) {
      this.loss = 'no-marker';
      return from;
    }

    let rising = 0;
    let high = 0;
    for (let number = 0; number < lanes.length; number++) {
      const lane = lanes[number];
      const before = lane.controlRun;
      lane.controlRun = (controlLanes >> number) & 1 ? Math.min(before + length, MARKER_CHARACTERS) : 0;
      if (lane.controlRun < MARKER_CHARACTERS) continue;
      lane.refresh(start + from + length);
      high++;
      if (before < MARKER_CHARACTERS) rising++;
    }
    if (rising === lanes.length) this.loneMarkers = 0;
    else if (rising > 0 && high < lanes.length && ++this.loneMarkers >= MAX_LONE_MARKERS)
      this.loss = 'markers-disagree';
    return from + length;
  }
}
