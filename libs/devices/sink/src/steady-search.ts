import { readLines, type Keystream } from '@hdmi-lab/kernels';
import { RUN_MUTED, RUN_SYNCS } from '@hdmi-lab/streams';
import { GUARD_CHARACTERS } from '@hdmi-lab/tmds';
import type { MediaBuilder } from './media-builder';
import type { SteadyLines } from './observer';
import type { UsualLine } from './raster-tracker';

/** Keeps what one search adds to a batch's runs small. */
const MAX_LINES = 256;

/** The aligned words that follow a video period, as they came on the wire. */
export interface WordsAhead {
  readonly words: Uint32Array;
  readonly from: number;
  readonly to: number;
  /** The character at `from`. */
  readonly start: number;
  readonly isHdmi: boolean;
  readonly keys?: Keystream;
}

export interface SteadyTerms {
  /** The line that has just ended. */
  readonly like: UsualLine;
  /** No line may end after this. */
  readonly untilCharacter: number;
  readonly soundType: number;
  /** Whether a line that starts at a character would be shown black. */
  readonly isDarkAt?: (character: number) => boolean;
}

/** Finds as many lines like the last as follow it, and decodes their video into `media`'s bytes. */
export function findSteadyLines(
  { words, from, to, start, isHdmi, keys }: WordsAhead,
  { like, untilCharacter, soundType, isDarkAt }: SteadyTerms,
  media: MediaBuilder,
): SteadyLines | undefined {
  const { timing, hsyncFrom, hsyncTo, videoFrom, characters } = like;
  const isShown = (media.flags & RUN_MUTED) === 0 && !media.isDark;
  // A guard band carries no syncs, and deep color's lines are alike only if each is whole groups.
  if (
    !isShown ||
    (isHdmi && hsyncTo >= videoFrom - GUARD_CHARACTERS) ||
    characters % media.packing.groupCharacters !== 0
  )
    return undefined;

  const fitting = Math.min(MAX_LINES, Math.floor(Math.min(to - from - 1, untilCharacter - start) / characters));
  let mostLines = 0;
  while (mostLines < fitting && !isDarkAt?.(start + mostLines * characters + videoFrom)) mostLines++;
  if (mostLines === 0) return undefined;

  const shape = { hsyncFrom, hsyncTo, videoFrom, characters, idleSyncs: media.flags & RUN_SYNCS, isHdmi };
  const search = { shape, mostLines, soundType, keys: keys?.seek(start) };
  const counts = readLines(words, from, media.videoBytes[0], media.videoByteCount, search);
  if (!counts) return undefined;
  return Object.assign(counts, {
    start,
    shape,
    timing,
    lastVideoStart: start + (counts.count - 1) * characters + videoFrom,
  });
}
