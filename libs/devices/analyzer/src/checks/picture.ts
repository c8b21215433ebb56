// What the pixels themselves show to be wrong.
import { RUN_DE, RUN_FIELDS, RUN_MUTED } from '@hdmi-lab/streams';
import { GUARD_CHARACTERS } from '@hdmi-lab/tmds';
import { bytesPerPixel, VIDEO_MODES } from '@hdmi-lab/video';
import { PixelPairs } from '../pixel-pairs';
import { defineCheck } from '../rule';

/** What a DVI sink makes of the video guard band. */
const GUARD_PIXEL = [0xab, 0x55, 0xab];
const MIN_PAIRS = 64;
/** Real video overshoots now and then, and noise puts 2% of its pairs outside. A full-range ramp puts 14% there. */
const MAX_OUTSIDE_SHARE = 0.06;
const MAX_UNREPEATED_SHARE = 0.02;

const isOutsideLimited = (code: number): boolean => code < 16 || code > 235;
const isStandardWidth = (width: number): boolean => VIDEO_MODES.some(({ hActive }) => hActive === width);

class Share {
  all = 0;
  bad = 0;
  firstCharacter = 0;

  add(isBad: boolean, character: number): void {
    this.all++;
    if (isBad && this.bad++ === 0) this.firstCharacter = character;
  }

  exceeds(share: number): boolean {
    return this.all >= MIN_PAIRS && this.bad > share * this.all;
  }

  get percent(): string {
    return `${Math.round((100 * this.bad) / this.all)}%`;
  }
}

export const picture = defineCheck(
  {
    'dvi.guard-band': {
      severity: 'error',
      summary: 'Lines of DVI start with a video guard band',
      effect:
        'It shows a purple stripe at the left edge of a picture that is two pixels too wide, or refuses the mode.',
      cause: "The encoder's DVI switch turns off the preambles and islands, and forgets the guard band.",
      needs: 'two lines of DVI',
      explains: ['timing.nonstandard'],
    },
    'video.range': {
      severity: 'warning',
      summary: 'Full-range pixels are announced as limited range',
      effect: 'It crushes the darks and clips the whites.',
      cause: 'Q is left at 0, which means limited range for every VIC above 1, and the pixels are not scaled.',
      needs: 'pixels that an AVI InfoFrame announces as limited range',
      isAdvice: true,
    },
    'video.repetition': {
      severity: 'warning',
      summary: 'Pixels are not repeated as the AVI InfoFrame says',
      effect: 'It drops the pixels that it takes for copies.',
      cause: 'PR is set for the VIC, while the pixel source runs at the full clock.',
      needs: 'RGB or 4:4:4 pixels that an AVI InfoFrame announces as repeated',
      isAdvice: true,
    },
  },
  ({ facts, capture, checked, raise, keep }) => {
    const [outside, unrepeated, guarded] = keep([new Share(), new Share(), new Share()]);
    const state = keep({
      x: 0,
      lineCharacter: 0,
      guardPixels: 0,
      isRgb: true,
      repetition: 1,
      hadField: false,
      /** From here on the pixels are noise. */
      encryptedAt: Infinity,
    });

    const rangePairs = keep(
      new PixelPairs((first, second) => {
        // Chroma has other limits, and lane 1 carries luma in every YCbCr format.
        for (let shift = state.isRgb ? 0 : 8; shift <= (state.isRgb ? 16 : 8); shift += 8)
          outside.add(
            isOutsideLimited((first >> shift) & 0xff) && isOutsideLimited((second >> shift) & 0xff),
            state.lineCharacter,
          );
      }),
    );
    const repeatPairs = keep(
      new PixelPairs((first, second, firstX) => {
        if ((firstX + 1) % state.repetition !== 0) unrepeated.add(first !== second, state.lineCharacter);
      }),
    );

    /** A line counts if it has exactly two such pixels: more are a picture of that color. */
    function takeLineStart(pixels: Uint8Array, at: number, count: number): void {
      for (let index = 0; index < count && state.x + index <= GUARD_CHARACTERS; index++) {
        const isGuard = GUARD_PIXEL.every((byte, lane) => pixels[at + 3 * index + lane] === byte);
        if (state.x + index < GUARD_CHARACTERS) state.guardPixels += Number(isGuard);
        else guarded.add(state.guardPixels === GUARD_CHARACTERS && !isGuard, state.lineCharacter);
      }
    }

    function judgeGuards(): void {
      const { timing } = facts.meter;
      if (guarded.all < 2 || facts.format?.mode !== 'dvi') return;
      checked['dvi.guard-band'] = guarded.all;
      const width = timing?.hActive ?? 0;
      const isPicture = timing?.vActive === 1 || (isStandardWidth(width) && !isStandardWidth(width - GUARD_CHARACTERS));
      if (guarded.bad < 0.9 * guarded.all || isPicture) return;
      const describe = (): { measured: string; expected: string } => ({
        measured: `2cc, 133, 2cc twice with no preamble${width ? `, which makes ${width - GUARD_CHARACTERS} pixels ${width}` : ''}`,
        expected: 'no guard band in DVI, or a preamble before it for HDMI',
      });
      raise('dvi.guard-band', guarded.firstCharacter, describe, guarded.bad);
    }

    return {
      onEncryption(character) {
        state.encryptedAt = Math.min(state.encryptedAt, character);
      },
      onField() {
        state.hadField = true;
      },
      // A capture's first pixels may have come before a GCP that told how to unpack them.
      onFormat({ packingDepth }) {
        if (capture && !state.hadField && packingDepth > 8)
          for (const share of [outside, unrepeated]) share.all = share.bad = 0;
      },
      onMedia({ runs, pixels }) {
        if (!facts.format) return;
        const { mode, packingDepth, encoding } = facts.format;
        const pixelBytes = bytesPerPixel(packingDepth);
        state.isRgb = encoding.format === 'rgb';
        state.repetition = encoding.repetition;
        const isRepeated = state.repetition > 1 && (state.isRgb || encoding.format === 'ycbcr444');
        for (let run = 0, at = 0; run < runs.length && runs[run] < state.encryptedAt; run += RUN_FIELDS) {
          const count = runs[run + 1];
          const flags = runs[run + 2];
          if ((flags & RUN_DE) === 0) {
            state.x = state.guardPixels = 0;
            continue;
          }
          if (state.x === 0) state.lineCharacter = runs[run];
          if (mode === 'dvi') takeLineStart(pixels, at, count);
          else if ((flags & RUN_MUTED) === 0) {
            if (encoding.range === 'limited')
              rangePairs.take(pixels, at, count, state.x, pixelBytes, state.repetition * 2);
            if (isRepeated) repeatPairs.take(pixels, at, count, state.x, pixelBytes, 1);
          }
          state.x += count;
          at += count * pixelBytes;
        }
      },
      onEnd() {
        judgeGuards();
        if (outside.all >= MIN_PAIRS) checked['video.range'] = outside.all;
        if (unrepeated.all >= MIN_PAIRS) checked['video.repetition'] = unrepeated.all;
        if (outside.exceeds(MAX_OUTSIDE_SHARE))
          raise('video.range', outside.firstCharacter, () => ({
            measured: `${outside.percent} of the picture outside 16 to 235`,
            expected: 'pixels within 16 to 235, or Q = 2 (YQ = 1) for full range',
          }));
        if (unrepeated.exceeds(MAX_UNREPEATED_SHARE))
          raise('video.repetition', unrepeated.firstCharacter, () => ({
            measured: `${unrepeated.percent} of the copies differ`,
            expected: `each pixel ${state.repetition} times`,
          }));
      },
    };
  },
);
