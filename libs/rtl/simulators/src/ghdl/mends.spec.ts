import { expect, it } from 'vitest';
import { withMends } from '../mend';
import { findPortParts } from './mends';

const textsOf = (associations) => new Map([['a.vhd', `u : part port map (\n${associations}, q => q);`]]);

it('leaves out the range of a slice that is a whole port and is given an expression', () => {
  const texts = textsOf('d(1 downto 0) => a((n + 1) mod 3) & b(n)');
  const { mends, notes } = findPortParts(texts);
  expect(withMends(texts, mends)).toEqual(textsOf('d             => a((n + 1) mod 3) & b(n)'));
  expect([mends[0].sentence, notes]).toEqual([expect.stringMatching(/^a.vhd:2: the range of d/), []]);
});

it('points out an expression that is one of several parts', () => {
  expect(findPortParts(textsOf('d(0) => not a, d(2 downto 1) => b'))).toEqual({
    mends: [],
    notes: [expect.stringContaining('a.vhd:2 gives to a part of d')],
  });
});

it.each(['d(1 downto 0) => a(3 downto 2)', `d(0) => '0', d(3 downto 1) => "00" & '1'`, 'd => a & b'])(
  'has nothing to say of %s',
  (associations) => expect(findPortParts(textsOf(associations))).toEqual({ mends: [], notes: [] }),
);
