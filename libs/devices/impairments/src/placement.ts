// When a fault acts. Every fault takes the same keys for this.
import { keyword, wholeNumber } from '@hdmi-lab/schema';
import type { Random } from '@hdmi-lab/random';
import * as z from 'zod';

const MAX_CHARACTERS = Number.MAX_SAFE_INTEGER;
const count = wholeNumber(0, MAX_CHARACTERS);

export const POSITION = z
  .strictObject({
    frame: count.optional().describe('From 0.'),
    line: count.optional().describe('An active line, from 0. Lines past the last run on into the vertical blanking.'),
    pixel: wholeNumber(-65535, 65535)
      .optional()
      .describe("From the line's first pixel. Negative ones lie in the blanking before it."),
    character: count.optional().describe('From the start of the run, instead of the other three.'),
  })
  .refine(
    ({ character, ...rest }) => character === undefined || Object.keys(rest).length === 0,
    'Give either a character, or a frame, line and pixel',
  );
/** Written out, since reports show it, and the published types do not bring the schema library. */
export interface Position {
  readonly frame?: number;
  readonly line?: number;
  readonly pixel?: number;
  readonly character?: number;
}

export const DURATION = z
  .strictObject({
    frames: z.number().positive().max(1e9).optional(),
    lines: z.number().positive().max(1e12).optional(),
    characters: wholeNumber(1, MAX_CHARACTERS).optional(),
  })
  .refine((duration) => Object.keys(duration).length > 0, 'Give frames, lines or characters');
export type Duration = z.output<typeof DURATION>;

export const PLACEMENT = {
  at: z
    .union([POSITION, keyword(['random'])])
    .optional()
    .describe('Where it starts. An event defaults to `random`, and a state to the start of the run.'),
  for: DURATION.optional().describe('How long it lasts. Without this an event happens once, and a state stays.'),
  every: DURATION.optional().describe('Repeats it.'),
  spacing: keyword(['even', 'random']).optional().describe('`random` makes `every` the mean of seeded random gaps.'),
  times: wholeNumber(1, MAX_CHARACTERS).optional().describe('The most times that `every` makes it start.'),
};
export type Placement = z.output<z.ZodObject<typeof PLACEMENT>>;

/** Where a character lies. In the vertical blanking, `pixel` counts from the frame's first line or from the last before. */
export interface Place {
  /** -1 in the lead-in. */
  readonly frame: number;
  readonly line: number;
  readonly pixel: number;
  readonly isActiveLine: boolean;
  /** Whether it is the last before HSYNC or VSYNC changes, or the first after. */
  readonly isSyncEdge: boolean;
}

/** Turns positions in the picture into characters. */
export interface Timeline {
  characterAt(position: Position): number;
  placeOf(character: number): Place;
  charactersIn(duration: Duration): number;
  /** The VSYNC that opens a frame. */
  frameStart(frame: number): number;
  /** From the first pixel of the first frame to the last of the last. */
  readonly pictureFrom: number;
  readonly pictureTo: number;
  readonly characters: number;
}

/** Steps through the windows in which a fault acts. Ask about characters in rising order only. */
export class Schedule {
  private start: number;
  private nextStart = Infinity;
  private startsLeft: number;
  private readonly length: number;
  private readonly interval: number;
  private isSpent = false;

  /** `once`: each window closes at its first hit. */
  constructor(
    private readonly placement: Placement,
    defaults: { readonly at?: 'random'; readonly characters?: number },
    timeline: Timeline,
    private readonly random: Random,
    readonly once: boolean,
  ) {
    const at = placement.at ?? (placement.every && defaults.at ? { frame: 0 } : defaults.at) ?? { character: 0 };
    this.start =
      at === 'random' ? random.integer(timeline.pictureFrom, timeline.pictureTo - 1) : timeline.characterAt(at);
    this.length = placement.for ? timeline.charactersIn(placement.for) : (defaults.characters ?? Infinity);
    this.interval = placement.every ? timeline.charactersIn(placement.every) : Infinity;
    this.startsLeft = placement.times ?? Infinity;
    this.planNext();
  }

  isOpen(character: number): boolean {
    while (character >= this.nextStart) {
      this.start = this.nextStart;
      this.isSpent = false;
      this.planNext();
    }
    return character >= this.start && character < this.start + this.length && !this.isSpent;
  }

  /** After `isOpen(character)`: the next character at which the answer may change by itself. */
  nextChange(character: number): number {
    if (character < this.start) return this.start;
    const end = this.start + this.length;
    return character < end ? Math.min(end, this.nextStart) : this.nextStart;
  }

  /** Says that the fault has acted. */
  hit(): void {
    this.isSpent = this.once;
  }

  private planNext(): void {
    const scale = this.placement.spacing === 'random' ? -Math.log(1 - this.random.fraction()) : 1;
    const isLast = --this.startsLeft <= 0 || this.interval === Infinity;
    this.nextStart = isLast ? Infinity : this.start + Math.max(1, Math.round(this.interval * scale));
  }
}
