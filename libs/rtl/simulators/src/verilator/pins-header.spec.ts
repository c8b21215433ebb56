import { expect, it } from 'vitest';
import { firstEdgesOf, lastLevelsOf, pinsHeaderOf, statementsOf } from './pins-header';

const RISE = `vlSelf->__VactTriggered.at(0U) = ((IData)(vlSelf->p1)
  & (~ (IData)(vlSelf->__Vtrigrprev__TOP__p1))); vlSelf->__Vtrigrprev__TOP__p1 = vlSelf->p1; vlSelf->x = vlSelf->p10;`;

it('finds a clock that is only waited for to rise', () => {
  expect(lastLevelsOf('p1', statementsOf(RISE))).toEqual(['__Vtrigrprev__TOP__p1']);
});

it.each([
  ['falls', 'vlSelf->t = ((~ (IData)(vlSelf->p1)) & (IData)(vlSelf->__Vtrigrprev__TOP__p1));'],
  ['changes', 'vlSelf->__VactTriggered[1U] = ((IData)(vlSelf->p1) != (IData)(vlSelf->__Vtrigrprev__TOP__p1));'],
  ['chooses data', 'vlSelf->q = ((IData)(vlSelf->p1) ? vlSelf->a : vlSelf->b);'],
  ['is read in another module', 'vlSelf->q = vlSymsp->TOP.p1;'],
])('leaves alone one that also %s', (_, use) => {
  expect(lastLevelsOf('p1', statementsOf(RISE + use))).toEqual([]);
});

it("skips the model's own steps only where it calls one function of the design, and still finds its clock", () => {
  const uses = ['a', 'clk'].map((name) => ({ signal: { name, width: 1 }, isDriven: true }));
  const headerOf = (call) => pinsHeaderOf(uses, `Vtop::Vtop() : p1{vlSymsp->TOP.p1} {} ${call}`, [RISE]);
  expect(headerOf('Vtop___024root___eval(&(vlSymsp->TOP));')).toMatch(/___eval\(top.rootp\)[^]*&p1, nullptr, true/);
  expect(headerOf('m_evalLoop.eval();')).toContain('{ top.eval(); }');
});

it('gives a first edge to each inner signal that is waited for in one direction', () => {
  const rise = (name) => `((IData)(vlSelf->${name}) & (~ (IData)(vlSelf->__Vtrigrprev__TOP__${name})))`;
  const fall = (name) => `((~ (IData)(vlSelf->${name})) & (IData)(vlSelf->__Vtrigrprev__TOP__${name}))`;
  const code = `t = ${[rise('rst'), fall('rst_n'), rise('ddr'), fall('ddr'), fall('p1')].join(' | ')};`;
  expect(firstEdgesOf(statementsOf(code))).toEqual([
    ['__Vtrigrprev__TOP__rst', 0],
    ['__Vtrigrprev__TOP__rst_n', 1],
  ]);
});
