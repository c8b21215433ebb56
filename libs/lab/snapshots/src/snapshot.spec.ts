import { entries, ledger, sums } from '@hdmi-lab/ledger';
import { scratchBytes, withScratch } from '@hdmi-lab/kernels';
import { describe, expect, it } from 'vitest';
import { skipAhead } from './skip-ahead';
import { Snapshot } from './snapshot';

describe('a snapshot', () => {
  const make = () => ({
    inner: { count: 1, list: [1, { deep: NaN }] },
    map: new Map([['a', [1, 2]]]),
    set: new Set([1]),
    words: Uint32Array.of(1, 2),
    bytes: Buffer.from('ab'),
  });

  it('is restored into the objects that it was taken of', () => {
    const state = make();
    const { inner, words } = state;
    const snapshot = new Snapshot(state);
    Object.assign(inner, { count: 2, added: true });
    inner.list.push(3);
    state.map.get('a')!.pop();
    state.map.set('b', []);
    state.set.clear();
    words[1] = state.bytes[0] = 9;
    state.inner = make().inner;
    snapshot.restore();
    expect(state).toStrictEqual(make());
    expect(state.inner).toBe(inner);
    expect(state.words).toBe(words);
  });

  it.each([
    ['a number', (state) => state.inner.count++],
    ['a key', (state) => (state.inner.added = undefined)],
    ['a length', (state) => state.inner.list.pop()],
    ['a key of a map', (state) => (state.map = new Map([['b', [1, 2]]]))],
    ['a class', (state) => (state.words = Int32Array.of(1, 2))],
  ])('sees a change of %s', (_, change) => {
    const state = make();
    const snapshot = new Snapshot(state);
    Object.assign(state, make());
    expect(snapshot.differingParts()?.size).toBe(0);
    change(state);
    expect(snapshot.differingParts()).toBeUndefined();
  });

  it('tells one shared object from two equal ones', () => {
    const state = { a: { x: 1 }, b: { x: 1 } };
    const apart = new Snapshot(state);
    state.b = state.a;
    expect(apart.differingParts()).toBeUndefined();
    const shared = new Snapshot(state);
    apart.restore();
    expect(shared.differingParts()).toBeUndefined();
  });

  it('leaves out constants and scratch memory, and refuses what it cannot see into', () => {
    const constant = { big: new Uint8Array(1e6) };
    const state = { constant, frozen: Object.freeze([constant.big]), scratch: withScratch(() => scratchBytes(1e6)) };
    expect(new Snapshot(state, new Set([constant])).bytes).toBeLessThan(1000);
    expect(() => new Snapshot({ weak: new WeakMap() })).toThrow('cannot see into [object WeakMap]');
  });
});

describe('skipping ahead', () => {
  /** A run of ten steps that starts a new page at the fifth, and uses its note at the eighth. */
  function record() {
    const note = ledger({ text: '', uses: 0 }, (_own, from, to) => from.uses === to.uses);
    const state = { time: 0, counts: sums({ steps: 0 }), page: entries(), note, buffer: Uint8Array.of(0) };
    const snapshots = [new Snapshot(state)];
    while (++state.time <= 10) {
      state.counts.steps++;
      if (state.time === 5) state.page = entries();
      if (state.time === 8) note.uses++;
      state.page.push(state.time);
      snapshots.push(new Snapshot(state));
    }
    snapshots[2].restore();
    return { state, ahead: snapshots.slice(2) };
  }

  it('carries sums to the end', () => {
    const { state, ahead } = record();
    state.counts.steps += 100;
    expect(skipAhead(ahead)).toBe(8);
    expect(state).toMatchObject({ time: 10, counts: { steps: 110 } });
  });

  it('stops before the run lets go of a ledger that differs', () => {
    const { state, ahead } = record();
    state.page[0] = 'mine';
    expect(skipAhead(ahead)).toBe(2);
    expect(state).toMatchObject({ time: 4, page: ['mine', 2, 3, 4] });
  });

  it('stops where a ledger can no longer be carried, and leaves the snapshots as they were', () => {
    const { state, ahead } = record();
    state.note.text = 'mine';
    expect(skipAhead(ahead)).toBe(5);
    expect(state).toMatchObject({ time: 7, note: { text: 'mine', uses: 0 } });
    ahead[5].restore();
    expect(state.note.text).toBe('');
  });

  it('does not carry sums into an array of another length', () => {
    const state = { hashes: sums(new Uint32Array(2)) };
    const snapshots = [new Snapshot(state), new Snapshot(state)];
    state.hashes = sums(new Uint32Array(4));
    expect(skipAhead(snapshots)).toBe(0);
  });

  it('stays put if anything else differs, unless that is to be ignored', () => {
    const { state, ahead } = record();
    state.buffer[0] = 1;
    expect(skipAhead(ahead)).toBeUndefined();
    expect(state.time).toBe(2);
    expect(skipAhead(ahead, new Set([state.buffer]))).toBe(8);
    expect(state.buffer[0]).toBe(0);
  });
});
