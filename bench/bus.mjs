// node bench/bus.mjs, after a build.
// Runs a 1080p60 link through the six services. It compares their bytes a second with bare publish and subscribe through
// the same kind of broker, and their characters a second with the services of the released version.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { definitionsFor, identifyBuild } from '../tools/bundling.mjs';
import { buildRelease } from '../tools/release.mjs';
import { show } from './measure.mjs';

const MIN_SHARE_OF_BARE = 0.85;
const MIN_TIMES_RELEASED = 2;
/** The services stay up between rounds, so the first also warms them. */
const ROUNDS = 4;
const BARE = { messageBytes: 64 << 10, windowBytes: 4 << 20, totalBytes: 1 << 29 };
const SCENARIO = {
  frames: 50,
  video: { mode: '1920x1080p60', pattern: 'noise' },
  faults: [{ type: 'skew', lane: 1, bits: 23 }],
};

/** Loads some of a checkout's code from beside its apps, which is where that code looks for them. */
async function load(root, contents, define = {}) {
  const outfile = resolve(root, 'dist/bench-bus.js');
  await build({
    stdin: { contents, resolveDir: root },
    tsconfig: join(root, 'tsconfig.base.json'),
    ...{ outfile, define, bundle: true, format: 'esm', platform: 'node', packages: 'external' },
  });
  return import(pathToFileURL(outfile).href).finally(() => rmSync(outfile));
}

/** One hop with the stock client, and both ends in this process, which looks at none of the bytes. */
async function startBare({ startLocalLab, connectBus }) {
  const lab = await startLocalLab({ apps: [], env: () => process.env, showLogs: false });
  const [sender, receiver] = await Promise.all(['sender', 'receiver'].map((name) => connectBus(name, lab.env)));
  const message = new Uint8Array(BARE.messageBytes);
  let onMessage;
  receiver.listen('bare', () => onMessage());
  await receiver.connection.flush();
  return {
    round: () =>
      new Promise((resolve) => {
        let [sent, received] = [0, -message.length];
        onMessage = () => {
          if ((received += message.length) === BARE.totalBytes) resolve({ bytes: received });
          for (; sent < Math.min(BARE.totalBytes, received + BARE.windowBytes); sent += message.length)
            sender.publish('bare', message);
        };
        onMessage();
      }),
    async close() {
      await Promise.all([sender.close(), receiver.close()]);
      await lab.stop({ drain: false });
    },
  };
}

async function startServices({ startPrivateBus }) {
  const bus = await startPrivateBus();
  return {
    async round() {
      let bytes;
      const report = await bus.run(
        { scenario: SCENARIO, files: new Map() },
        { onBusBytes: (count) => (bytes = count) },
      );
      if (report.verdict !== 'pass') throw new Error('the link failed');
      return { bytes, characters: report.characters, digest: report.digest };
    },
    close: () => bus.close(),
  };
}

/** Each one's fastest round. They take turns, so that all meet the same moods of the machine. */
async function race(runners) {
  const best = runners.map(() => ({ seconds: Infinity }));
  for (let count = 0; count < ROUNDS; count++) {
    for (const [index, runner] of runners.entries()) {
      const started = performance.now();
      const result = await runner.round();
      const seconds = (performance.now() - started) / 1000;
      if (seconds < best[index].seconds) best[index] = { ...result, seconds };
    }
  }
  for (const runner of runners) await runner.close();
  return best;
}

const folder = mkdtempSync(join(tmpdir(), 'hdmi-lab-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true }));
buildRelease(join(folder, 'release'));
const old = await load(join(folder, 'release'), `export { startPrivateBus } from '@hdmi-lab/nats';`);
const current = await load(
  '.',
  `export { startLocalLab, startPrivateBus } from '@hdmi-lab/local-lab'; export { connectBus } from '@hdmi-lab/nats';`,
  definitionsFor(await identifyBuild()),
);
const [bare, released, link] = await race([
  await startBare(current),
  await startServices(old),
  await startServices(current),
]);
if (link.digest !== released.digest) throw new Error('the released version gives another digest');

const millions = (result, unit) => result[unit] / result.seconds / 1e6;
const share = millions(link, 'bytes') / millions(bare, 'bytes');
const times = millions(link, 'characters') / millions(released, 'characters');
show(
  'Six services, bytes a second',
  `${(100 * share).toFixed(0)}% of a bare broker's ${millions(bare, 'bytes').toFixed(0)} MB/s, ${(link.bytes / link.characters).toFixed(1)} B/character`,
  `${100 * MIN_SHARE_OF_BARE}%`,
  share >= MIN_SHARE_OF_BARE,
);
show(
  'Six services, characters a second',
  `${times.toFixed(2)} × the ${millions(released, 'characters').toFixed(1)} million of version 0.1.0`,
  `${MIN_TIMES_RELEASED} ×`,
  times >= MIN_TIMES_RELEASED,
);
