// Holds a receiver that GHDL synthesized against the same design in GHDL's simulator.
import { PIXEL_DE, PIXEL_HSYNC, PIXEL_LOCKED, PIXEL_VSYNC } from '@hdmi-lab/device-protocol';
import { WORD_UNKNOWN } from '@hdmi-lab/harness';
import { refuseSynthesis } from '../attempt';
import type { Stimulus } from '../request';
import type { Bound, Session } from '../session';
import type { Settings } from '../settings';
import { outward } from '../transmitter/pixel-search';
import { openDevice, type DesignDevice } from './design-device';
import { wireOf } from './wire';

/** The stretch has the islands after the first VSYNC, with their InfoFrames and sound, and goes on for some lines. */
const STRETCH = { lines: 16, mostCharacters: 1 << 18 };
/** Registers that nothing resets have filled by then. */
const SETTLING_WORDS = 2048;
/** Clocks that pass through buffers race in VHDL's delta cycles, so one may run a steady few clocks behind the other. */
const LAG_WORDS = 8;
const FLAGS = PIXEL_DE | PIXEL_HSYNC | PIXEL_VSYNC | PIXEL_LOCKED;

/** The first of the simulator's pixels that differs, or -1. What it does not know in the blanking may be anything. */
function firstDifference(ours: DesignDevice, theirs: DesignDevice, lagWords: number): number {
  const [mine, reference] = [ours.outputs, theirs.outputs];
  const end = Math.min(mine.length, reference.length) - LAG_WORDS;
  for (let at = SETTLING_WORDS; at < end; at++) {
    const isLoose = reference[at] & WORD_UNKNOWN && !(reference[at - (at % theirs.wordsPerPixel)] & PIXEL_DE);
    if ((mine[at + lagWords] ^ reference[at]) & (isLoose ? FLAGS : ~0)) return at;
  }
  return -1;
}

function eventsOf({ packets, samples }: DesignDevice): Record<string, string[]> {
  return { packet: packets.map(({ words }) => words.join()), sample: samples.map((sample) => sample.slice(1).join()) };
}

/** Throws on any difference. Gives a note if the stretch had no picture to compare. */
export async function checkSynthesis(session: Session, settings: Settings, scenario: Stimulus): Promise<string[]> {
  const { main, reference, request, hooks } = session;
  hooks.onStep?.("comparing the synthesis with GHDL's simulator");
  const open = (bound: Bound): Promise<DesignDevice> => openDevice(session, bound, settings, scenario);
  const [ours, theirs] = [await open(main), await open(reference as Bound)];
  const linesShown = (): number =>
    theirs.outputs.filter((word, at, all) => word & ~(all[at - theirs.wordsPerPixel] ?? 0) & PIXEL_DE).length;
  let fed = 0;
  for (const words of wireOf({ scenario, files: request.files, batchCharacters: 4096 })) {
    hooks.signal?.throwIfAborted();
    await Promise.all([ours.feed(words), theirs.feed(words)]);
    if ((fed += words.length) > STRETCH.mostCharacters || linesShown() > STRETCH.lines) break;
  }
  session.stopRuns();

  const ending = ours.ending ? undefined : theirs.ending;
  if (ending) throw refuseSynthesis(`it runs on where in GHDL's simulator ${ending.reason}`);
  if (![...outward(-LAG_WORDS, LAG_WORDS)].some((lag) => firstDifference(ours, theirs, lag) < 0))
    throw refuseSynthesis(
      `its pixels or syncs differ from those of GHDL's simulator after ${firstDifference(ours, theirs, 0)} clocks`,
    );
  const [mine, wanted] = [eventsOf(ours), eventsOf(theirs)];
  for (const kind of Object.keys(wanted)) {
    const lengths = [mine[kind].length, wanted[kind].length];
    // The one that lags may not have shown the last few yet.
    const count = Math.max(Math.min(...lengths), Math.max(...lengths) - LAG_WORDS);
    const at = Array.from({ length: count }).findIndex((_, index) => mine[kind][index] !== wanted[kind][index]);
    if (at >= 0) throw refuseSynthesis(`its ${kind} ${at} differs from that of GHDL's simulator`);
  }
  return linesShown() > 0
    ? []
    : ["The design showed no picture while its synthesis was compared with GHDL's simulator."];
}
