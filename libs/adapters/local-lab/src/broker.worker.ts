// A process that holds a nats-server, which by itself would outlive a parent that is killed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { LabError, messageOf } from '@hdmi-lab/errors';
import { TICK_MS } from '@hdmi-lab/settings';
import type { BrokerDetail, BrokerSettings } from './broker';
import { brokerConfig, hasRoom, storeLimitOf } from './broker-config';
import { runDaemon } from '@hdmi-lab/daemon';

await runDaemon('nats', async ({ log, stopping, ready }) => {
  const { program, port, token, dataDirectory } = JSON.parse(process.env.HDMI_LAB_BROKER ?? '') as BrokerSettings;
  // The token goes in a private file, since every user of the machine can read a command line.
  const folder = mkdtempSync(join(tmpdir(), 'hdmi-lab-'));
  const config = join(folder, 'nats.conf');
  const removeConfig = (): void => rmSync(folder, { recursive: true, force: true });
  const storeLimitBytes = dataDirectory === undefined ? undefined : storeLimitOf(dataDirectory, process.env);
  writeFileSync(config, brokerConfig(token, storeLimitBytes, process.env));
  const storage = dataDirectory === undefined ? [] : ['--store_dir', dataDirectory];
  const server = spawn(program, ['-c', config, '-a', '127.0.0.1', '-p', String(port), ...storage], {
    // With Go's default, the server spends half its time collecting a heap that holds next to nothing.
    env: { GOGC: '800', GOMEMLIMIT: '512MiB', ...process.env },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  process.on('exit', () => {
    server.kill();
    removeConfig();
  });

  let lastLine = '';
  createInterface({ input: server.stderr }).on('line', (line) => {
    log[/\[(WRN|ERR|FTL)\]/.test(line) ? 'warn' : 'debug']((lastLine = line));
    const [, boundPort] = /Listening for client connections on .*:(\d+)$/.exec(line) ?? [];
    if (boundPort === undefined) return;
    removeConfig();
    log.info({ brokerPid: server.pid, port: Number(boundPort) }, 'serving');
    ready({ port: Number(boundPort), storeLimitBytes } satisfies BrokerDetail);
  });
  // On a full disk the server turns its store off or hangs, for good. It is started again once there is room.
  let wasFull = false;
  setInterval(() => {
    const isFull = dataDirectory !== undefined && !hasRoom(dataDirectory);
    if (isFull && !wasFull) log.error(`${dataDirectory}: the disk is full`);
    if (wasFull && !isFull) server.kill('SIGKILL');
    wasFull = isFull;
  }, TICK_MS);
  let isStopping = false;
  void stopping.then(() => (isStopping = server.kill(wasFull ? 'SIGKILL' : 'SIGTERM')));
  await once(server, 'close').catch((error: unknown) => (lastLine = messageOf(error)));
  if (!isStopping) throw new LabError('lab', `${program} ended: ${lastLine}`);
});
