import { runPlanSync } from '@hdmi-lab/dataflow';
import { planJob } from '@hdmi-lab/pipeline';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { dealNodes } from './deal';
import { Ring } from './ring';
import { planShare } from './share';
import { ValueReader, ValueWriter } from './value-pipe';

const planOf = (scenario) => planJob({ scenario, files: new Map() });

describe('a ring', () => {
  it('gives back each value as it was written, lap after lap and past 2^32 bytes', () => {
    const buffer = Ring.allocate(1 << 14);
    const counts = new Int32Array(buffer);
    counts[0] = counts[16] = -4096;
    const [writer, reader] = [new ValueWriter(new Ring(buffer)), new ValueReader(new Ring(buffer))];
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 2 },
        fc.double(),
        fc.integer(),
        fc.string({ unit: 'binary', maxLength: 4 }),
        fc.constantFrom(undefined, null, true, false),
        fc.uint8Array().map((bytes) => bytes.subarray(1)),
        fc.uint32Array(),
        fc.float64Array({ noNaN: true }),
        fc.array(tie('value'), { maxLength: 4 }),
        fc.dictionary(fc.constantFrom('kind', 'links', 'é'), tie('value'), { noNullPrototype: true }),
      ),
    }));
    fc.assert(
      fc.property(fc.array(value, { minLength: 1, maxLength: 3 }), (values) => {
        for (const each of values) writer.write(each);
        let count = 0;
        for (const each of values)
          reader.read(0, (read) => {
            count++;
            expect(read).toEqual(each);
          });
        expect(count).toBe(values.length);
      }),
      { numRuns: 600 },
    );
    expect(counts[0]).toBeGreaterThan(3 << 14);
  });

  it('gives nothing when it is empty, and refuses a record that could never fit', () => {
    const ring = new Ring(Ring.allocate(1024));
    expect(() => ring.read(1, () => expect.unreachable())).not.toThrow();
    expect(() => ring.write(600, () => {})).toThrow('too large');
  });
});

describe('dealing a link to threads', () => {
  it('cuts it at the cable, and uses no thread that would not help', () => {
    const dealt = (threads) =>
      dealNodes(planOf({}), threads).map((nodes) => nodes.map(({ service }) => service).join(' '));
    expect(dealt(1)).toEqual(['tpg tx channel rx audio-clock crc-check']);
    expect(dealt(2)).toEqual(['tpg tx channel', 'rx audio-clock crc-check']);
    expect(dealt(64)).toEqual(['tpg tx', 'channel', 'rx', 'audio-clock crc-check']);
  });

  it.each([2, 3, 64])('gives the report of one thread from %i shares of a topology', (threads) => {
    const plan = planOf({
      frames: 1,
      video: { mode: '640x480p60' },
      nodes: { a: { type: 'source' }, b: { type: 'repeater' }, c: { type: 'sink' } },
      links: [
        { from: 'a', to: 'b', faults: [{ type: 'bit-errors', ber: 1e-5 }] },
        { from: 'b', to: 'c' },
      ],
    });
    const shares = dealNodes(plan, threads);
    // These hold the whole run, so that the shares can go one after another.
    const rings = shares.slice(1).map(() => Ring.allocate(1 << 24));
    const results = shares.flatMap((_, index) => [...runPlanSync(planShare(plan, shares, index, rings))]);
    const report = runPlanSync(plan);
    expect(report.faults[0].fired).toBe(true);
    expect(plan.assemble(new Map(results))).toEqual(report);
  });
});
