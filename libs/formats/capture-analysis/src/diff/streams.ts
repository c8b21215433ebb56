// Compares the pixels, samples and symbols of two captures as they are read, and forgets what it has compared.
import { AUDIO_B, AUDIO_C, AUDIO_FLAT, AUDIO_P, AUDIO_PCM, AUDIO_PRESENT, AUDIO_V, signedPcm } from '@hdmi-lab/audio';
import { hex } from '@hdmi-lab/phrasing';
import { symbolOf } from '@hdmi-lab/tmds';
import type { FoundDifference } from './difference';
import type { Line, Side } from './side';

/** What one capture has this far ahead of the other has nothing to be compared with. */
const MAX_WAITING = { lines: 1 << 14, samples: 1 << 16 };
const AUDIO_FLAGS = { V: AUDIO_V, U: AUDIO_V << 1, C: AUDIO_C, P: AUDIO_P, B: AUDIO_B, flat: AUDIO_FLAT };

function describePixel({ bytes, pixelBytes }: Line, x: number): string {
  const pixel = Buffer.from(bytes.subarray(x * pixelBytes, (x + 1) * pixelBytes));
  if (pixel.length === 0) return 'none';
  return (pixelBytes === 3 ? pixel : pixel.swap16()).toString('hex');
}

function describeSample(word: number): string {
  const flags = Object.entries(AUDIO_FLAGS).flatMap(([name, bit]) => (word & bit ? name : []));
  return word & AUDIO_PRESENT ? [signedPcm(word), ...flags].join(' ') : 'absent';
}

const describeCharacter = (word: number): string => [0, 1, 2].map((lane) => hex(symbolOf(word, lane), 3)).join(' ');

export class StreamComparison {
  readonly compared = { lines: 0, samples: 0, characters: 0 };
  private readonly found = new Map<string, FoundDifference>();
  /** In capture A: the next character to compare. */
  private character: number;

  /** Each capture is compared from its character in `from` on. */
  constructor(
    private readonly sides: readonly [Side, Side],
    private readonly from: readonly [number, number],
  ) {
    this.character = from[0];
  }

  get differences(): FoundDifference[] {
    return [...this.found.values()];
  }

  /** Compares all that both captures have by now. */
  advance(): void {
    this.compareLines();
    this.compareSamples();
    this.compareSymbols();
  }

  private note(key: string, count: number, describe: () => FoundDifference): void {
    const first = this.found.get(key) ?? describe();
    this.found.set(key, { ...first, count: (first.count ?? 0) + count });
  }

  private waiting<Item extends { character: number }>(queues: Item[][], limit: number): Item[][] {
    queues.forEach((queue, side) => {
      const early = queue.findIndex(({ character }) => character >= this.from[side]);
      queue.splice(0, Math.max(early < 0 ? queue.length : early, queue.length - queues[1 - side].length - limit));
    });
    return queues;
  }

  private compareLines(): void {
    const [as, bs] = this.waiting(
      this.sides.map(({ lines }) => lines),
      MAX_WAITING.lines,
    );
    let [atA, atB] = [0, 0];
    while (atA < as.length && atB < bs.length) {
      const [a, b] = [as[atA], bs[atB]];
      // A line that only one has shows in the timing.
      const order = a.frame - b.frame || a.index - b.index;
      if (order <= 0) atA++;
      if (order >= 0) atB++;
      if (order === 0) this.compareLine(a, b);
    }
    as.splice(0, atA);
    bs.splice(0, atB);
  }

  private compareLine(a: Line, b: Line): void {
    this.compared.lines++;
    if (Buffer.compare(a.bytes, b.bytes) === 0) return;
    const [widthA, widthB] = [a, b].map(({ bytes, pixelBytes }) => bytes.length / pixelBytes);
    let [first, count] = [-1, 0];
    for (let x = 0; x < Math.max(widthA, widthB); x++) {
      let isSame: boolean = a.pixelBytes === b.pixelBytes;
      for (let byte = x * a.pixelBytes; isSame && byte < (x + 1) * a.pixelBytes; byte++)
        isSame = a.bytes[byte] === b.bytes[byte];
      if (!isSame && count++ === 0) first = x;
    }
    this.note('pixels', count, () => ({
      kind: 'pixels',
      what: `pixel ${first} of ${a.frame < 0 ? '' : `frame ${a.frame} `}line ${a.index}`,
      a: describePixel(a, first),
      b: describePixel(b, first),
      characters: [
        a.character + Math.floor(first * a.charactersPerPixel),
        b.character + Math.floor(first * b.charactersPerPixel),
      ],
    }));
  }

  private compareSamples(): void {
    const [as, bs] = this.waiting(
      this.sides.map(({ samples }) => samples),
      MAX_WAITING.samples,
    );
    const count = Math.min(as.length, bs.length);
    const others = bs.splice(0, count);
    as.splice(0, count).forEach((a, index) => {
      const b = others[index];
      const number = this.compared.samples++;
      const slotWhere = (mask: number): number =>
        a.words.findIndex((word, slot) => ((word ^ b.words[slot]) & mask) !== 0);
      const isSound = slotWhere(AUDIO_PCM | AUDIO_PRESENT) >= 0;
      const slot = slotWhere(isSound ? AUDIO_PCM | AUDIO_PRESENT : ~0);
      if (slot < 0) return;
      this.note(isSound ? 'samples' : 'flags', 1, () => ({
        kind: 'audio',
        what: `${isSound ? '' : 'flags of '}sample ${number} of channel ${slot + 1}`,
        a: describeSample(a.words[slot]),
        b: describeSample(b.words[slot]),
        characters: [a.character, b.character],
      }));
    });
  }

  private compareSymbols(): void {
    const offset = this.from[1] - this.from[0];
    const queues = this.sides.map(({ symbols }) => symbols);
    for (;;) {
      const [a, b] = queues.map((queue, side) => {
        while (queue.length > 0 && queue[0].start + queue[0].words.length <= this.character + side * offset)
          queue.shift();
        return queue[0];
      });
      if (!a || !b) return;
      // Where either had no lock, there is nothing to compare.
      const from = Math.max(this.character, a.start, b.start - offset);
      const to = Math.min(a.start + a.words.length, b.start + b.words.length - offset);
      for (let character = from; character < to; character++) {
        const [wordA, wordB] = [a.words[character - a.start], b.words[character + offset - b.start]];
        if (wordA === wordB) continue;
        const values = { a: describeCharacter(wordA), b: describeCharacter(wordB) };
        this.found.set('symbols', {
          kind: 'symbols',
          what: 'first other character',
          ...values,
          characters: [character, character + offset],
        });
        this.compared.characters += character - from;
        return this.sides.forEach((side) => side.dropSymbols());
      }
      this.compared.characters += Math.max(0, to - from);
      this.character = Math.max(from, to);
    }
  }
}
