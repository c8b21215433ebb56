import { expect, it } from 'vitest';
import { lastLevelsOf, statementsOf } from './pins-header';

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
