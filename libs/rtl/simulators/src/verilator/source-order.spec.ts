import { expect, it } from 'vitest';
import { orderSources } from './source-order';

function isCompiled(text, top = 'module top;\n`include "../part.v"\nendmodule') {
  const texts = new Map([
    ['rtl/top.v', top],
    ['part.v', text],
  ]);
  return orderSources({ binding: { sources: [...texts.keys()], replace: {} }, texts }).includes('part.v');
}

it.each(['localparam B = A / 2; // of the module', '`ifdef A\ninitial a = 0;\n`endif'])(
  'leaves %j to the module that includes it',
  (text) => expect(isCompiled(text)).toBe(false),
);

it('leaves out a template of an instance', () => {
  expect(isCompiled('// Copy from here.\n pll your_name(\n .clk(clk));', 'module top; endmodule')).toBe(false);
});

it.each([
  ['macros that a module includes', '`ifndef A\n`define A 1 + \\\n 2\n`endif', undefined],
  ['declarations that are included outside a module', 'typedef int word;', '`include "part.v"\nmodule top; endmodule'],
  ['a model beside encrypted code', '`ifdef SIM\nmodule part; endmodule\n`else\n`protected\n`endif', undefined],
  ['a module with named ports', 'module part (.a(b)); input b; endmodule', 'module top; endmodule'],
])('compiles %s', (_, text, top) => expect(isCompiled(text, top)).toBe(true));
