import { kernels } from '@hdmi-lab/kernels';
import { CONTROL_VALUES, LANES, symbolOf } from '@hdmi-lab/tmds';
import type { LockLoss } from './observer';
import { MARKER_CHARACTERS, type WordAligner } from './word-aligner';

/** Markers in a row that rise while another lane's is low. One may be a bit error; this many mean a lane has moved. */
const MAX_LONE_MARKERS = 4;

/** Watches the markers of lanes that are locked and deskewed, a whole run of equal characters at a time. */
export class MarkerMonitor {
  /** Why `watch` last stopped early. */
  loss?: LockLoss;
  private loneMarkers = 0;

  constructor(private readonly lanes: readonly WordAligner[]) {}

  restart(): void {
    this.loss = undefined;
    this.loneMarkers = 0;
  }

  /** Takes aligned words, the first being character `start`, and says for how many the alignment held. */
  watch(links: readonly Uint32Array[], start: number): number {
    const { lanes } = this;
    const count = links[0].length;
    let index = 0;
    while (index < count && this.loss === undefined) {
      let end = count;
      let isInData = true;
      for (const lane of lanes) {
        if (lane.deadline - start < end) end = lane.deadline - start;
        if (lane.controlRun > 0) isInData = false;
      }
      if (end <= index) {
        this.loss = 'no-marker';
        break;
      }
      if (isInData) {
        let control = end;
        for (const words of links) control = kernels.findControl(words, index, control);
        index = control;
        if (index === end) continue;
      }
      for (const words of links) end = kernels.findChange(words, index, end);
      index = this.takeRun(links, index, end, start);
    }
    return index;
  }

  /** Takes equal characters, but no further than the first marker's rising edge. Says where it stopped. */
  private takeRun(links: readonly Uint32Array[], from: number, to: number, start: number): number {
    const { lanes } = this;
    let length = to - from;
    let controlLanes = 0;
    for (let number = 0; number < lanes.length; number++) {
      const symbol = symbolOf(links[number < LANES ? 0 : 1][from], number % LANES);
      if (CONTROL_VALUES[symbol] < 0) continue;
      controlLanes |= 1 << number;
      const untilMarker = MARKER_CHARACTERS - lanes[number].controlRun;
      if (untilMarker > 0 && untilMarker < length) length = untilMarker;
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
