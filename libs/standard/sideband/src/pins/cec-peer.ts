import { CecDevice, UNREGISTERED } from '../cec/cec-device';
import { BROADCAST } from '../cec/cec-line';
import { OPCODE } from '../cec/opcodes';
import { formatPhysicalAddress, parsePhysicalAddress } from '../edid/physical-address';
import { ArcControl } from '../heac/arc-control';
import type { HeardFrame } from './cec-monitor';
import { CecPinDriver, YIELDING_US } from './cec-pin-driver';
import type { HeardPins } from './pin-decoder';
import { PinFindings, type PinFinding } from './pin-findings';

/** The logical and physical addresses of a display, and of what is plugged into its first input. */
const ADDRESSES = { tv: [0, 0x0000], playback: [4, 0x1000], audio: [5, 0x1000] } as const;
const [TV] = ADDRESSES.tv;
/** These messages begin with their sender's physical address. */
const ADDRESSED: readonly number[] = [OPCODE.reportPhysicalAddress, OPCODE.activeSource];

export interface CecPeerOptions {
  readonly type: keyof typeof ADDRESSES;
  /** The one that the other end has been given, such as `1.0.0.0`. */
  readonly theirAddress?: string;
  /** Whether the other end has no way to read the line. Nothing is sent to it then. */
  readonly isDeaf?: boolean;
  /** To send in turn, in place of the greeting. */
  readonly frames?: readonly (readonly number[])[];
}

/**
 * The device at one end of a cable's CEC line, at the pin. It has its addresses already. It answers the other end,
 * greets it with a poll and a question, and checks it. A display waits to be spoken to first.
 */
export class CecPeer {
  private readonly findings = new PinFindings();
  private readonly device: CecDevice;
  private readonly driver: CecPinDriver;
  /** The logical addresses that the other end has taken or used. */
  private readonly theirs = new Set<number>();
  private isGreeted = false;
  private unanswered?: { readonly address: number; readonly timeUs: number };

  constructor(private readonly options: CecPeerOptions) {
    const { type, frames } = options;
    const [logicalAddress, physicalAddress] = ADDRESSES[type];
    const device = (this.device = new CecDevice('hdmi-lab', type, physicalAddress, 'on', Number(type === 'tv')));
    device.logicalAddress = logicalAddress;
    if (type !== 'playback') device.arc = new ArcControl(device);
    device.arc?.physicalAddresses.set(TV, 0);
    this.driver = new CecPinDriver(
      {
        ...{ logicalAddress, outbox: device.outbox },
        onFrame: (...frame) => this.hear(...frame),
        isAbsent: (address) => address !== BROADCAST && !this.theirs.has(address),
      },
      this.findings,
    );
    if (frames) device.outbox.push(...frames.map((bytes) => ({ bytes, readyUs: 0 })));
    else if (type !== 'tv' && !options.isDeaf) this.greet(TV, 0);
  }

  /** When the talk will be over, unless more happens on the line. */
  get quietUs(): number {
    const { edgeUs, wakeUs } = this.driver;
    return wakeUs < Infinity ? Infinity : edgeUs && edgeUs + 2 * YIELDING_US;
  }

  /**
   * Takes what the other end does to the line from a time on: 0 pulls it low, and 1 lets it go. Says what the peer does
   * to it, and when it has to be called again if the other end does nothing.
   */
  change(timeUs: number, theirs: number): { level: number; wakeUs: number } {
    this.driver.change(timeUs, theirs);
    return { level: this.driver.level, wakeUs: this.driver.wakeUs };
  }

  /** `isAlive`: whether the other end sent or acknowledged anything. */
  finish(): { cec: NonNullable<HeardPins['cec']>; isAlive: boolean; findings: PinFinding[] } {
    const { monitor } = this.driver;
    const { unanswered, theirs } = this;
    monitor.finish();
    if (unanswered && theirs.has(unanswered.address)) {
      const message = `logical address ${unanswered.address} is in use, and does not acknowledge a poll`;
      this.findings.add('cec.undelivered', 'warning', unanswered.timeUs, message);
    }
    const { frameCount, frames } = monitor;
    const isAlive = theirs.size > 0 || frames.some(({ outcome, bytes }) => outcome === 'ok' && bytes[1] !== 'f');
    return { cec: { frameCount, frames }, isAlive, findings: this.findings.all };
  }

  private hear(bytes: readonly number[], outcome: HeardFrame['outcome'], timeUs: number): void {
    const { device, options } = this;
    const [initiator, destination] = [bytes[0] >> 4, bytes[0] & 15];
    // A poll of the sender's own address claims it, unless somebody has it.
    if (outcome === 'cut' || (initiator === destination && initiator !== BROADCAST && outcome === 'ok')) return;
    this.checkAddresses(bytes, timeUs);
    if (initiator === device.logicalAddress) return;
    this.theirs.add(initiator);
    if (options.isDeaf) return;
    if (outcome === 'ok') device.receive(bytes, timeUs);
    if (!this.isGreeted && !options.frames && initiator !== UNREGISTERED) this.greet(initiator, timeUs);
  }

  private checkAddresses([header, opcode, high, low]: readonly number[], timeUs: number): void {
    const complain = (message: string): void => this.findings.add('cec.address', 'error', timeUs, message);
    const initiator = header >> 4;
    if (initiator === this.device.logicalAddress)
      return complain(`it sends as logical address ${initiator}, which the other end of the cable has`);
    const wanted = initiator === TV ? formatPhysicalAddress(0) : this.options.theirAddress;
    const stated = (high << 8) | low;
    if (wanted && low !== undefined && ADDRESSED.includes(opcode) && stated !== parsePhysicalAddress(wanted))
      complain(`it says that it is at ${formatPhysicalAddress(stated)}, and it is at ${wanted}`);
  }

  private greet(address: number, readyUs: number): void {
    const { device } = this;
    this.isGreeted = true;
    device.outbox.push({
      bytes: [(device.logicalAddress << 4) | address],
      readyUs,
      done: (outcome, timeUs) => {
        if (outcome !== 'ok') return void (this.unanswered = { address, timeUs });
        this.theirs.add(address);
        if (device.type !== 'audio') return device.send(timeUs, address, OPCODE.givePhysicalAddress);
        // A display starts its return channel only for an amplifier that it knows to be next to it.
        device.allocate(timeUs, []);
        device.arc?.request(timeUs, true);
      },
    });
  }
}
