// Nearly every line of a link is steady: it has the timing of the one before, no VSYNC, and only the packets of its
// sound. Two kernels take many such lines in one call. Their plain twins are the source's encoders and the sink's
// decoders, which take every other line, and any that a batch cuts.
import { wasm } from './wasm';

/** In characters. A steady line starts where the video before it ended, and ends with its own. */
export interface LineShape {
  readonly hsyncFrom: number;
  readonly hsyncTo: number;
  readonly videoFrom: number;
  readonly characters: number;
  /** The sync levels outside the pulse. */
  readonly idleSyncs: number;
  readonly isHdmi: boolean;
}

export function setLineShape({ hsyncFrom, hsyncTo, videoFrom, characters, idleSyncs, isHdmi }: LineShape): void {
  wasm.setLineShape(hsyncFrom, hsyncTo, videoFrom, characters, idleSyncs, Number(isHdmi));
}
