import { randomUUID } from 'node:crypto';
import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { LabError } from '@hdmi-lab/errors';
import { PROTOCOL_VERSION, type Block, type DeviceFailure, type DeviceReply, type DeviceRequest } from './protocol';

/** For one block: a simulator that manages 600 clocks a second is still in time. */
const DEFAULT_HANG_SECONDS = 30;
/** Beyond a device's own time, for the thread that watches it. */
const THREAD_MARGIN_MS = 30_000;

let thread: { port: MessagePort; answered: Int32Array } | undefined;

function threadOf(): NonNullable<typeof thread> {
  if (thread) return thread;
  const { port1, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  new Worker(new URL('device.worker.js', import.meta.url), {
    workerData: { port: port2, answered },
    transferList: [port2],
  }).unref();
  port1.unref();
  return (thread = { port: port1, answered });
}

/** The environment variable that holds a device's command. Only whoever starts a process can say what it may run. */
export function deviceVariable(name: string): string {
  return `HDMI_LAB_DEVICE_${name.toUpperCase().replaceAll('-', '_')}`;
}

/** An external program in the loop. After a crash or a hang it answers nothing, and `failure` says why. */
export class DeviceProcess {
  failure?: DeviceFailure;
  private readonly id = randomUUID();
  private readonly hangMs = 1000 * Number(process.env.HDMI_LAB_HANG_SECONDS || DEFAULT_HANG_SECONDS);

  /** `settings` reach it as environment variables, each with `HDMI_LAB_` before its name. */
  constructor(
    private readonly name: string,
    settings: Readonly<Record<string, string | number>>,
  ) {
    const command = process.env[deviceVariable(name)];
    if (!command)
      throw new LabError(
        'input',
        `there is no device "${name}" here; give --device ${name}=COMMAND, or start the service or worker with ${deviceVariable(name)} set`,
      );
    if (!(this.hangMs > 0 && this.hangMs <= 86_400_000))
      throw new LabError('input', 'HDMI_LAB_HANG_SECONDS must be more than 0 and at most 86400');
    const own = Object.entries({ PROTOCOL: PROTOCOL_VERSION, ...settings }).map(([key, value]) => [
      `HDMI_LAB_${key}`,
      String(value),
    ]);
    // The lab's own settings hold its token and the broker's password.
    const inherited = Object.entries(process.env).filter(([key]) => !key.startsWith('HDMI_LAB_'));
    threadOf().port.postMessage({
      id: this.id,
      start: { command, env: Object.fromEntries([...inherited, ...own]), hangMs: this.hangMs },
    } satisfies DeviceRequest);
  }

  /** Gives it the block that starts at `character`, and waits for its answer. */
  exchange(block: Block, character: number): Block | undefined {
    if (this.failure) return undefined;
    const reply = this.ask({ id: this.id, block });
    if ('block' in reply) return reply.block;
    this.failure = { device: this.name, character, ...reply };
    return undefined;
  }

  stop(): void {
    if (!this.failure) this.ask({ id: this.id, stop: true });
  }

  private ask(request: DeviceRequest): DeviceReply {
    const { port, answered } = threadOf();
    Atomics.store(answered, 0, 0);
    port.postMessage(request);
    if (Atomics.wait(answered, 0, 0, this.hangMs + THREAD_MARGIN_MS) === 'timed-out')
      throw new LabError('lab', `the thread that runs device "${this.name}" stopped answering`);
    return receiveMessageOnPort(port)?.message as DeviceReply;
  }
}
