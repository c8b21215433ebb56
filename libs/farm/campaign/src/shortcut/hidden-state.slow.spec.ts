// A snapshot cannot see into closures. The debugger can, so it is asked whether a restored run is wholly what it was.
import { Session } from 'node:inspector/promises';
import { LocalRun } from '@hdmi-lab/dataflow';
import { scratchBytes, withScratch } from '@hdmi-lab/kernels';
import { planTopology, topologyOf } from '@hdmi-lab/pipeline';
import { objectsWithin, Snapshot } from '@hdmi-lab/snapshots';
import type { ChannelStage } from '@hdmi-lab/stages';
import { afterAll, describe, expect, it } from 'vitest';
import { jobOf } from './shortcut.fixture';

const session = new Session();
session.connect();
afterAll(() => session.disconnect());
const SCRATCH = withScratch(() => scratchBytes(0).buffer);

/** The variables of the functions that enclose this one. */
async function scopesOf(closure) {
  globalThis.inspected = closure;
  const { result } = await session.post('Runtime.evaluate', { expression: 'inspected' });
  const { internalProperties = [] } = await session.post('Runtime.getProperties', {
    objectId: result.objectId!,
    ownProperties: true,
  });
  const scopes = internalProperties.find(({ name }) => name === '[[Scopes]]')?.value;
  if (!scopes) return [];
  const functionDeclaration = 'function () { inspected = this; }';
  await session.post('Runtime.callFunctionOn', { objectId: scopes.objectId, functionDeclaration });
  // The outermost are the globals and the module.
  return Array.from(globalThis.inspected as { description: string; object: object }[])
    .filter(
      ({ description, object }) =>
        /^(Closure|Block)/.test(description) && !Object.keys(object).some((name) => name.startsWith('__vi')),
    )
    .map(({ object }) => ({ ...object }));
}

/** Every value that can be reached from the root, under the first path that leads to it. */
async function valuesWithin(root) {
  const values = {};
  const paths = new Map([[root, 'run']]);
  for (const [object, path] of paths) {
    const parts = typeof object === 'function' ? Object.assign({}, ...(await scopesOf(object)).reverse()) : object;
    for (const [key, part] of parts instanceof Map || parts instanceof Set ? parts.entries() : Object.entries(parts)) {
      const name = `${path}.${key}`;
      if (ArrayBuffer.isView(part))
        values[name] = part.buffer === SCRATCH || Buffer.from(part.buffer).toString('base64');
      else if (Object(part) !== part) values[name] = part;
      else if (!paths.has(part)) paths.set(part, name);
    }
  }
  return values;
}

async function changedAfterRestore(scenario, observe?) {
  const topology = topologyOf(jobOf(scenario));
  const run = new LocalRun(planTopology(topology, { batchCharacters: 1000 }), observe && { onMessage: observe });
  const channel = run.stages.get('link:tx -> rx') as ChannelStage;
  channel.arm([]);
  run.step();
  const snapshot = new Snapshot(run.state!, objectsWithin(topology));
  const before = await valuesWithin(run);
  channel.arm(topology.links[0].faults);
  while (run.step());
  run.finish();
  channel.arm([]);
  snapshot.restore();
  const after = await valuesWithin(run);
  return Object.keys({ ...before, ...after }).filter((path) => !Object.is(before[path], after[path]));
}

describe('a restored run', () => {
  const faults = [
    { type: 'bit-errors', ber: 1e-3, at: { frame: 1 }, for: { frames: 1 } },
    { type: 'lock-loss', at: { frame: 2 } },
  ];

  it.each([
    { faults, video: { format: 'ycbcr444', depth: 10 }, source: { scrambling: 'on' }, sink: { edid: 'tv-720p' } },
    { faults, source: { mode: 'dvi' } },
  ])('has nothing left in any closure: %j', async (scenario) => {
    expect(await changedAfterRestore(scenario)).toEqual([]);
  });

  it('would be found out if it had', async () => {
    let messages = 0;
    expect(await changedAfterRestore({ frames: 1 }, () => messages++)).toEqual([expect.stringMatching(/\.messages$/)]);
  });
});
