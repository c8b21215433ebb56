// What the lab is to a design on the slow pins: the display of a transmitter, or the source of a receiver.
import type { Wiring } from '@hdmi-lab/binding';
import type { HarnessMessage, Simulation } from '@hdmi-lab/harness';
import {
  ArcMonitor,
  builtInEdid,
  CecPeer,
  DdcPort,
  parseEdid,
  PinFindings,
  TMDS_CONFIG,
  type HeardPins,
} from '@hdmi-lab/sideband';
import type { Request } from './request';
import type { Bound } from './session';

/** What a design that reads the EDID is given, unless the scenario names another. */
const DEFAULT_EDID = 'tv-4k60';
/**
 * How long a design has to show life on a pin, which is about two frames for CEC and two blocks of channel status for
 * ARC, and how long a talk that never ends is heard. GHDL would take minutes over any of these, and waits only if told to.
 */
const LISTEN_MS = { cec: 40, arc: 10, most: 1000 };
const NEVER_US = 2 ** 32 - 1;

export interface Hearing extends HeardPins {
  readonly notes: readonly string[];
}

/** How long after the reset HPD rises for the last time. */
export function hotPlugPsOf({ ddc }: Wiring): number {
  return ddc && ddc.hotPlug ? 1e9 * (ddc.hotPlug.atMs + ddc.hotPlug.lowMs) : 0;
}

export class FarEnd {
  /** Each write that changed the display's TMDS_Config. Undefined unless the design is a DDC master. */
  readonly tmdsConfigs?: { readonly timePs: number; readonly value: number }[];
  /** Of the latest edge on DDC. */
  ddcEdgePs = 0;
  private readonly ddc?: DdcPort;
  private readonly cec?: CecPeer;
  private readonly arc?: ArcMonitor;
  private readonly arcFindings = new PinFindings();
  private readonly listenMs: { readonly least: number; readonly most: number };
  private arcUs = 0;
  private startedPs = 0;
  private nowPs = 0;
  private hasLink = false;
  private firstCecLevel?: number;

  constructor(
    { edid = builtInEdid(DEFAULT_EDID) as Uint8Array }: Request,
    private readonly bound: Bound,
  ) {
    const { role, ddc, cec, arc } = bound.wiring;
    if (role === 'transmitter' && ddc && ddc.sda) [this.ddc, this.tmdsConfigs] = [new DdcPort(edid), []];
    if (arc) this.arc = new ArcMonitor(this.arcFindings);
    if (cec)
      this.cec = new CecPeer({
        type: role === 'transmitter' ? 'tv' : arc ? 'audio' : 'playback',
        theirAddress: this.ddc && parseEdid(edid).hdmiBlock?.physicalAddress,
        isDeaf: !(cec.pin ?? cec.in),
        frames: cec.send?.map((frame) => frame.split(':').map((byte) => parseInt(byte, 16))),
      });
    const { listenMs, send } = cec || {};
    const isWaiting = bound.simulator.engine !== 'ghdl';
    const least = listenMs ?? (!isWaiting ? 0 : cec ? LISTEN_MS.cec : arc ? LISTEN_MS.arc : 0);
    this.listenMs = { least, most: least + (isWaiting || send ? LISTEN_MS.most * (1 + (send?.length ?? 0)) : 0) };
  }

  /** When HPD rises for the last time. */
  get pluggedPs(): number {
    return this.startedPs + hotPlugPsOf(this.bound.wiring);
  }

  /** Whether a pulse of HPD ends between two times. A display forgets what it was told before that. */
  isRepluggedWithin(fromPs: number, toPs: number): boolean {
    return this.pluggedPs > this.startedPs && fromPs < this.pluggedPs && this.pluggedPs <= toPs;
  }

  tmdsConfigAt(nowPs: number): number {
    const { timePs = 0, value = 0 } = this.tmdsConfigs?.findLast((change) => change.timePs <= nowPs) ?? {};
    return this.isRepluggedWithin(timePs, nowPs) ? 0 : value;
  }

  /** Whether a run that has had its frames should go on for the pins. */
  get isListening(): boolean {
    const sinceMs = (this.nowPs - this.startedPs) / 1e9;
    const { least, most } = this.listenMs;
    return sinceMs < least || (sinceMs < most && 1000 * sinceMs < (this.cec?.quietUs ?? 0));
  }

  /** Takes any message, and answers those that the simulation waits on. */
  take({ type, numbers, words }: HarnessMessage, simulation: Simulation): void {
    if (type === 'alive') this.nowPs = numbers[0];
    else if (type === 'started') this.nowPs = this.startedPs = numbers[0];
    else if (type === 'sampling') this.hasLink = true;
    else if (type === 'ddc') simulation.reply(Uint32Array.of(this.answerDdc(numbers)));
    else if (type === 'edges')
      for (const steps of words) this.arc?.takeEdge((this.arcUs += (steps * numbers[0]) / 1e6));
    else if (type === 'cec') {
      this.firstCecLevel ??= numbers[1];
      const { level, wakeUs } = (this.cec as CecPeer).change(numbers[0], numbers[1]);
      simulation.reply(Uint32Array.of(level, Math.min(wakeUs, NEVER_US)));
    }
  }

  /** Undefined for a design without such pins. Times count from the start of the simulation. */
  finish(): Hearing | undefined {
    const { wiring, simulator } = this.bound;
    const [ddc, cec, arc] = [
      this.ddc?.finish(Math.max(this.nowPs, this.ddcEdgePs) / 1e6),
      this.cec?.finish(),
      this.arc?.finish(),
    ];
    if (!ddc && !cec && !arc) return undefined;
    const startedUs = this.startedPs / 1e6;
    const ofCec = cec?.findings.map((finding) => ({ ...finding, timeUs: finding.timeUs + startedUs })) ?? [];
    const heard = `${Number(((this.nowPs - this.startedPs) / 1e9).toPrecision(2))} ms`;
    const remedy =
      wiring.role === 'transmitter' && simulator.engine !== 'ghdl' ? ', and `cec.send` speaks to it first' : '';
    const frames = cec?.cec.frames.map((frame) => ({ ...frame, startUs: frame.startUs + startedUs })) ?? [];
    return {
      ...(ddc && { ddc: ddc.ddc }),
      ...(cec && { cec: { ...cec.cec, frames } }),
      ...(arc && { arc }),
      findings: [...(ddc?.findings ?? []), ...ofCec, ...this.arcFindings.all],
      notes: [
        cec?.isAlive === false &&
          `The design sent and acknowledged no CEC frame in ${heard}. \`cec.listenMs\` in a binding listens longer${remedy}.`,
        this.firstCecLevel === 0 &&
          'The design holds CEC low from the start. If its output is high to pull the line down, name it as `cec.enable` in a binding.',
        arc?.frames === 0 && `${wiring.arc} carried no sound in ${heard}.`,
      ].filter((note) => note !== false),
    };
  }

  /** The display that SCDC speaks for has lock once the link runs, and finds the scrambling that it is told of. */
  private answerDdc([timePs, scl, sda]: readonly number[]): number {
    const { hasLink: hasClock, tmdsConfigs = [] } = this;
    const port = this.ddc as DdcPort;
    if (this.isRepluggedWithin(this.ddcEdgePs, timePs)) port.scdc.reset();
    const isScrambled = hasClock && (port.scdc.tmdsConfig & TMDS_CONFIG.scramble) !== 0;
    port.scdc.setLink({ hasClock, lockedLanes: hasClock ? 0b111 : 0, isScrambled, characterErrors: [0, 0, 0] });
    const level = port.change((this.ddcEdgePs = timePs) / 1e6, scl, sda);
    const value = port.scdc.tmdsConfig;
    if (value !== this.tmdsConfigAt(timePs)) tmdsConfigs.push({ timePs, value });
    return level;
  }
}
