import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bytesAt } from './frames';
import { StreamReceiver } from './stream-receiver';
import { StreamSender } from './stream-sender';

const WINDOW_BYTES = 256 << 10;

/**
 * A stream over a bus that passes each message through `tamper`. As NATS may, it reads a message only on delivery, and
 * lends it at an odd offset.
 */
function createStream({ receivers = 1, tamper = (_subject, data) => [data] } = {}) {
  const listeners = [];
  const failures = [];
  const published = [];
  const queue = [];
  const bus = {
    listen: (subject, listener) => listeners.push({ subject, listener }) && (() => undefined),
    publish(subject, data) {
      published.push({ subject, length: data.length });
      for (const kept of tamper(subject, data)) queue.push([subject, kept]);
    },
  };
  const context = { bus, windowBytes: WINDOW_BYTES, wake() {}, countBytes() {}, fail: (e) => failures.push(e.message) };
  const sender = new StreamSender(context, 's', receivers);
  const ends = Array.from({ length: receivers }, (_, index) => new StreamReceiver(context, 's', 'tx', index));
  sender.start();
  const deliver = () => {
    for (let next; (next = queue.shift());) {
      const shifted = Buffer.concat([Buffer.alloc(3), next[1]]).subarray(3);
      for (const { subject, listener } of listeners) if (subject === next[0]) listener(shifted);
      shifted.fill(0);
    }
  };
  const takeAll = (end = ends[0]) => {
    const taken = [];
    for (let record; deliver(), (record = end.take()) || queue.length > 0;) {
      if (record) taken.push(Buffer.from(bytesAt(record.bulk, record.body.value.content)));
    }
    return taken;
  };
  const write = (bytes) => sender.write((put) => ({ $case: 'artifact', value: { name: '', content: put(bytes) } }));
  return { sender, ends, failures, published, deliver, takeAll, write };
}

const sizes = fc.array(fc.oneof(fc.nat(50), fc.nat(70_000), fc.nat(1_500_000)), { maxLength: 8 });

describe('a stream', () => {
  it('carries records of any size in order, in messages of about 32 KiB at most', () => {
    fc.assert(
      fc.property(sizes, (lengths) => {
        const { sender, write, takeAll, failures, published } = createStream();
        const sent = lengths.map((length, index) => Buffer.alloc(length, `record ${index} of ${length}`));
        sent.forEach(write);
        sender.flush();
        expect(takeAll().map((bytes, index) => bytes.equals(sent[index]))).toEqual(sent.map(() => true));
        expect(failures).toEqual([]);
        expect(published.filter(({ length }) => length > 33 << 10)).toEqual([]);
      }),
      { numRuns: 30 },
    );
  });

  it('gathers small records into large messages', () => {
    const { sender, write, published, takeAll } = createStream();
    for (let count = 0; count < 48; count++) write(new Uint8Array(4 * 997));
    sender.flush();
    expect(published).toHaveLength(6);
    expect(takeAll()).toHaveLength(48);
  });

  it('stays within a window of its slowest receiver', () => {
    const { sender, ends, write, takeAll } = createStream({ receivers: 2 });
    for (let count = 0; count < 40; count++) write(new Uint8Array(64 << 10));
    // Four records and their framing are just over a window.
    expect(takeAll(ends[0])).toHaveLength(3);
    expect(sender.isFull).toBe(true);
    const slowest = takeAll(ends[1]).length;
    expect(slowest).toBeGreaterThan(4);
    expect(slowest).toBeLessThanOrEqual(8);
    const lead = 3 + takeAll(ends[0]).length - slowest;
    expect(lead).toBeGreaterThan(0);
    expect(lead).toBeLessThanOrEqual(4);
  });

  it.each([
    ['lost', () => [], /was lost or repeated: number \d came in place of/],
    ['repeated', (data) => [data, data], /was lost or repeated/],
    ['changed', (data) => [data.with(20, 1)], /a malformed message arrived in the stream from tx/],
    ['cut', (data) => [data.subarray(0, 9)], /malformed/],
  ])('fails when a frame is %s, even the last', (_name, damage, message) => {
    for (const victim of [0, 8]) {
      let count = 0;
      const tamper = (subject, data) => (subject === 's' && count++ === victim ? damage(data) : [data]);
      const { sender, write, deliver, failures } = createStream({ tamper });
      for (let index = 0; index < 3; index++) write(new Uint8Array(64 << 10));
      sender.tick();
      sender.tick();
      deliver();
      expect(failures[0]).toMatch(message);
    }
  });

  it('goes on after credits are lost', () => {
    let isLossy = true;
    const { sender, write, takeAll } = createStream({
      tamper: (subject, data) => (isLossy && subject !== 's' ? [] : [data]),
    });
    for (let count = 0; count < 10; count++) write(new Uint8Array(64 << 10));
    expect(takeAll()).toHaveLength(3);
    isLossy = false;
    sender.tick();
    sender.tick();
    expect(takeAll()).toHaveLength(7);
  });
});
