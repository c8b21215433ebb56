import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

/** A link of a few thousand characters a frame. */
export const TINY = { frames: 2, video: { mode: { hActive: 64, vActive: 8, vFront: 1, vSync: 2, vBack: 2 } } };

/** Each case has its own digest, and some fail. */
export const sweepOf = (cases) => ({
  seed: 5,
  base: { ...TINY, faults: [{ type: 'bit-errors' }] },
  matrix: { 'faults.0.ber': [1e-7, 1e-5], 'video.depth': [8, 12] },
  repeats: cases / 4,
});

export const recordsIn = (out) =>
  readFileSync(join(out, 'cases.jsonl'), 'utf8')
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));

/**
 * Settings under which a case of a campaign named `crash`, `hang` or `kill the worker` does that in place of giving its
 * result. It is case 3, and it does so every time; in one named `crash once`, only the first time.
 * In one named `chaos`, cases wait from the number in the file `gate` on, and leave a file `gateNUMBER` when they do.
 * A worker that starts while the folder has a file `device` gets the command in that as its device `my-dut`.
 */
export function poisoned(folder) {
  const script = join(folder, 'poison.mjs');
  writeFileSync(
    script,
    `import { appendFileSync, existsSync, readFileSync } from 'node:fs';
    const device = ${JSON.stringify(join(folder, 'device'))};
    if (existsSync(device) && /dist.worker.js$/.test(process.argv[1])) process.env.HDMI_LAB_DEVICE_MY_DUT = readFileSync(device, 'utf8');
    if (process.argv[1].endsWith('case.worker.js')) {
      let name;
      const send = process.send.bind(process);
      const on = process.on.bind(process);
      process.on = (event, listener) =>
        on(event, event !== 'message' ? listener : (order) => listener(order, (name = order.campaign ? order.campaign.definition.name : name)));
      process.send = (message, ...rest) => {
        const gate = ${JSON.stringify(join(folder, 'gate'))};
        for (let at; name === 'chaos' && message.id >= (at = Number(readFileSync(gate, 'utf8'))); ) {
          if (at > 0) appendFileSync(gate + at, '');
          Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
        }
        const log = ${JSON.stringify(folder)} + '/' + name + '.log';
        if (message.id !== 3 || !/^(crash|hang|kill)/.test(name) || (name === 'crash once' && existsSync(log))) return send(message, ...rest);
        appendFileSync(log, 'x');
        if (name === 'hang') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
        if (name === 'kill the worker') process.kill(process.ppid, 'SIGKILL');
        process.kill(process.pid, 'SIGKILL');
      };
    }`,
  );
  const timesStruck = (name) => readFileSync(join(folder, `${name}.log`)).length;
  return { env: { NODE_OPTIONS: `--import ${pathToFileURL(script)}` }, timesStruck };
}
