// A running simulator, as the messages that native/messages.h sends.
import { spawn, type ChildProcess } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { constants, setPriority } from 'node:os';
import type { Duplex } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { LabError } from '@hdmi-lab/errors';

const TYPES = [
  'alive',
  'started',
  'sampling',
  'words',
  'outputs',
  'event',
  'sound',
  'ddc',
  'cec',
  'edges',
  'pll',
  'stopped',
] as const;
const HEADER_BYTES = 12;
const HANG_SLICES = 8;
/** With more than this waiting, the lab is behind the simulator. */
const TURN_BYTES = 1 << 16;
const LOG_TAIL_LETTERS = 2000;

/** Flags above a character's 30 bits. */
export const WORD_UNKNOWN = 1 << 30;
export const WORD_BAD_PAIR = 1 << 31;

export interface HarnessMessage {
  readonly type: Exclude<(typeof TYPES)[number], 'stopped'>;
  readonly numbers: readonly number[];
  readonly words: Uint32Array;
}

/** The last thing that a simulation gives. */
export interface Ending {
  readonly type: 'ended';
  readonly kind: 'stopped' | 'hang';
  readonly reason: string;
}

export interface Launch {
  readonly command: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env?: Readonly<Record<string, string>>;
}

/** The environment without the lab's own settings, which hold its token and the broker's password. */
export function environmentForTools(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('HDMI_LAB_')));
}

/** How long a process has been ready to run without a processor, where the system tells. */
export function starvedMsOf(pid: number | undefined): number {
  try {
    return Number(readFileSync(`/proc/${pid}/schedstat`, 'utf8').split(' ')[1]) / 1e6 || 0;
  } catch {
    return 0;
  }
}

const running = new Set<ChildProcess>();
process.once('exit', () => running.forEach((child) => child.kill('SIGKILL')));

export class Simulation {
  /** The end of what the design and its simulator printed. */
  log = '';
  /** How far the simulator may run ahead while the lab is busy. */
  readAheadBytes = 1 << 18;
  private readonly child: ChildProcess;
  private readonly source: Duplex;
  private readonly queue: (HarnessMessage | Ending)[] = [];
  private rest: Buffer = Buffer.alloc(0);
  private queuedBytes = 0;
  private stopReason?: string;
  private failure?: LabError;
  private wake?: () => void;

  /** `hangMs` is how long it may be silent. */
  constructor(
    { command, args, cwd, env }: Launch,
    private readonly hangMs: number,
    private readonly starvedMs = starvedMsOf,
  ) {
    const child = spawn(command, args, {
      cwd,
      env: { ...environmentForTools(), ...env },
      stdio: Array(4).fill('pipe'),
    });
    running.add((this.child = child));
    this.source = (child.stdio[3] as Duplex).on('data', (chunk: Buffer) => this.take(chunk));
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (text) => (this.log = (this.log + text).slice(-LOG_TAIL_LETTERS)));
    // Its end shows as 'close'.
    for (const stream of [child.stdin, this.source]) stream.on('error', () => undefined);
    child.on('error', ({ message }) => (this.failure = new LabError('lab', `the simulator did not start: ${message}`)));
    child.on('close', (code, signal) => {
      running.delete(child);
      const reason = this.stopReason ?? `the simulator ended with ${signal ?? `code ${code}`}`;
      this.queue.push({ type: 'ended', kind: 'stopped', reason });
      this.wake?.();
    });
  }

  async next(): Promise<HarnessMessage | Ending> {
    // The event loop gets a turn even while messages wait, so that the simulator is never held up by a full pipe.
    if (this.queuedBytes > TURN_BYTES) await nextTurn();
    if (this.queue.length === 0 && !(await this.waitForMessage()))
      return { type: 'ended', kind: 'hang', reason: `simulated time stood still for ${this.hangMs / 1000} s` };
    if (this.failure) throw this.failure;
    const message = this.queue[0];
    if (message.type === 'ended') return message;
    this.queue.shift();
    if ((this.queuedBytes -= HEADER_BYTES + message.words.byteLength) < this.readAheadBytes) this.source.resume();
    return message;
  }

  send(words: Uint32Array): void {
    this.child.stdin?.write(Buffer.copyBytesFrom(words));
  }

  /** Answers a message about the slow pins, on which the simulator waits. */
  reply(words: Uint32Array): void {
    this.source.write(Buffer.copyBytesFrom(words));
  }

  /** Lets other simulations have the processors first. */
  giveWay(): void {
    try {
      if (this.child.pid) setPriority(this.child.pid, constants.priority.PRIORITY_BELOW_NORMAL);
    } catch {
      // It has ended, or is lower already.
    }
  }

  endInput(): void {
    this.child.stdin?.end();
  }

  stop(): void {
    this.child.kill('SIGKILL');
    this.source.destroy();
  }

  /** False if it hangs. The time that it waits for a processor on a busy machine is not held against it. */
  private async waitForMessage(): Promise<boolean> {
    const sliceMs = this.hangMs / HANG_SLICES;
    for (let silentMs = 0, starvedMs; this.queue.length === 0;) {
      const isSilent = await new Promise<boolean>((resolve) => {
        // After the timer, the event loop gets a turn to read what came while this process was held up.
        const timer = setTimeout(() => setImmediate(() => resolve(true)), sliceMs);
        this.wake = () => (clearTimeout(timer), resolve(false));
      });
      if (!isSilent) continue;
      const nowStarvedMs = this.starvedMs(this.child.pid);
      silentMs += sliceMs - (nowStarvedMs - (starvedMs ?? nowStarvedMs));
      starvedMs = nowStarvedMs;
      if (silentMs >= this.hangMs) return false;
    }
    return true;
  }

  /** A message that lies within one chunk is not copied: that many buffers would keep the garbage collector busy. */
  private take(chunk: Buffer): void {
    const bytes = this.rest.length > 0 || chunk.byteOffset % 4 > 0 ? Buffer.concat([this.rest, chunk]) : chunk;
    let at = 0;
    while (at + HEADER_BYTES <= bytes.length) {
      const [type, numberCount, wordCount] = [0, 4, 8].map((offset) => bytes.readUInt32LE(at + offset));
      const [numbersAt, wordsAt] = [at + HEADER_BYTES, at + HEADER_BYTES + 8 * numberCount];
      if (wordsAt + 4 * wordCount > bytes.length) break;
      const numbers = Array.from({ length: numberCount }, (_, index) => bytes.readDoubleLE(numbersAt + 8 * index));
      const words = new Uint32Array(bytes.buffer, bytes.byteOffset + wordsAt, wordCount);
      at = wordsAt + words.byteLength;
      const name = TYPES[type];
      if (name === 'stopped') this.stopReason = Buffer.from([...words]).toString();
      else this.queue.push({ type: name, numbers, words });
      this.queuedBytes += HEADER_BYTES + words.byteLength;
    }
    this.rest = bytes.subarray(at);
    if (this.queuedBytes >= this.readAheadBytes) this.source.pause();
    this.wake?.();
  }
}
