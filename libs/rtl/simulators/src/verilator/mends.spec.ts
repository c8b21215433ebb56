import { expect, it } from 'vitest';
import { withMends } from '../mend';
import { errorMends, listMends } from './mends';

const textsOf = (text) => new Map([['a.v', text]]);
const duplicate = (name, second, first) =>
  `%Error: a.v:${second}: Duplicate declaration of signal: '${name}'\n    2 | ...\n      | ^\n` +
  `        a.v:${first}: ... Location of original declaration\n`;

it('reads a list with part of a vector as @(*), and moves nothing', () => {
  const texts = textsOf('always @(a,\n b[0]) c = 1;');
  expect(withMends(texts, listMends(texts)).get('a.v')).toBe('always @(* \n     ) c = 1;');
});

it.each(['always @(posedge clk[0])', 'always @(a or b) c = d[0];', '// always @(a, b[0])', 'always @(`LIST, b[0])'])(
  'leaves %s alone',
  (text) => expect(listMends(textsOf(text))).toEqual([]),
);

it('leaves out a declaration that repeats another', () => {
  const texts = textsOf('reg [1:0] q;\nreg  [1:0] q; wire r;');
  const mends = errorMends(texts, duplicate('q', '2:12', '1:11'));
  expect(withMends(texts, mends).get('a.v')).toBe(`reg [1:0] q;\n${' '.repeat(14)}wire r;`);
  expect(mends[0].sentence).toMatch(/^a.v:2: q is declared a second time/);
});

it.each(['reg [2:0] q;', 'reg [1:0] q = 1;', 'reg [1:0] q, r;'])('keeps %s, which says something else', (second) => {
  expect(errorMends(textsOf(`reg [1:0] q;\n${second}`), duplicate('q', '2:11', '1:11'))).toEqual([]);
});
