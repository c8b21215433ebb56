import { describe, expect, it } from 'vitest';
import { verilogNamesakes, vhdlNamesakes } from './namesakes';

describe('Verilog modules of one name', () => {
  const warning = (second, first) =>
    `%Warning-MODDUP: ${second}:8: Duplicate declaration of module: 'enc'\n    1 | module enc;\n      |        ^~~\n` +
    `                 ${first}:8: ... Location of original declaration\n`;
  const texts = new Map([
    ['a.v', 'module enc; wire x; endmodule'],
    ['copy.v', 'module other; endmodule\nmodule enc; // the same\n  wire x;\nendmodule'],
    ['old.v', 'module enc; wire y; endmodule'],
  ]);

  it('are told of if they differ and are used', () => {
    const warnings = warning('copy.v:2', 'a.v:1') + warning('./old.v:1', 'a.v:1');
    expect(verilogNamesakes(texts, warnings, ['enc'])).toEqual([{ name: 'enc', taken: 'a.v:1', ignored: ['old.v:1'] }]);
    expect(verilogNamesakes(texts, warnings, ['other'])).toEqual([]);
  });

  it('are not if one file is both given and included', () => {
    expect(verilogNamesakes(texts, warning('a.v:1', 'a.v:1'), ['enc'])).toEqual([]);
  });
});

describe('VHDL units of one name', () => {
  const entity = (body) => `entity Enc is end;\narchitecture rtl of enc is begin ${body} end;`;
  const texts = new Map([
    ['a.vhd', entity('x <= 1;')],
    ['b.vhd', entity('x <= 2;')],
    ['copy.vhd', `-- the same\n${entity('x <= 1;')}`],
    ['rtl.vhd', 'architecture rtl of enc is begin end;'],
  ]);
  const namesakes = (binding, entities = ['enc']) =>
    vhdlNamesakes({ binding: { libraries: {}, replace: {}, ...binding }, texts }, entities);

  it('are told of once, and the last counts', () => {
    expect(namesakes({ sources: ['a.vhd', 'b.vhd'] })).toEqual([
      { name: 'enc', taken: 'b.vhd:1', ignored: ['a.vhd:1'] },
    ]);
    expect(namesakes({ sources: ['a.vhd', 'rtl.vhd'] })).toEqual([
      { name: 'enc', taken: 'rtl.vhd:1', ignored: ['a.vhd:2'] },
    ]);
  });

  it.each([
    ['copies', { sources: ['a.vhd', 'copy.vhd'] }],
    ['in two libraries', { sources: ['a.vhd'], libraries: { other: ['b.vhd'] } }],
    ['replaced', { sources: ['a.vhd', 'b.vhd'], replace: { ENC: 'copy.vhd' } }],
    ['unused', { sources: ['a.vhd', 'b.vhd'] }, ['top']],
  ])('are not if they are %s', (_, binding, entities = ['enc']) => expect(namesakes(binding, entities)).toEqual([]));
});
