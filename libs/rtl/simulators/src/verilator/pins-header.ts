// The C++ that joins the harness's pins to the ports of one Verilated wrapper.
import { pinsOf, type SignalUse } from '@hdmi-lab/harness';
import { isBitPin } from './wrapper';

const LAST_LEVEL = '__Vtrig\\w*prev\\w*';

/**
 * If Verilator's code does nothing with an input but wait for it to rise: the variables that hold its last level.
 * Code of any form that is not known here gives none, which costs only time.
 */
export function lastLevelsOf(pin: string, statements: readonly string[]): string[] {
  const [port, last] = [`vlSelf.${pin}`, `vlSelf\\.(${LAST_LEVEL}__${pin}(?:__\\d+)?)`];
  const rise = new RegExp(`\\(\\(IData\\)\\(${port}\\)&\\(~\\(IData\\)\\(${last}\\)\\)\\)`, 'g');
  const kept = new RegExp(`${last}=${port}$`);
  const harmless = new RegExp(`__VicoTriggered\\[\\w+\\]=|${port}&0xfeU|${port}=VL_\\w*RESET_I\\(`);
  const isNamed = new RegExp(`[.>]${pin}\\b`);
  const naming = statements.filter((statement) => isNamed.test(statement) && !harmless.test(statement));
  if (naming.some((statement) => isNamed.test(statement.replace(rise, '').replace(kept, '')))) return [];
  return [...new Set(naming.flatMap((statement) => kept.exec(statement)?.[1] ?? []))];
}

/** Those that may name a pin or wait for an edge, without spaces. */
export const statementsOf = (code: string): string[] =>
  code
    .replace(/\s+/g, '')
    .replace(/vlSelf->|vlSelfRef\./g, 'vlSelf.')
    .split(';')
    .filter((statement) => /[.>]p\d|__Vtrig/.test(statement));

/**
 * A reset that is active from the start has no edge, so without a running clock Verilator would never apply it. In a
 * simulator with X, it comes from X. These are the last levels of the inner signals that are waited for in one
 * direction, each with the level that makes such an edge.
 */
export function firstEdgesOf(statements: readonly string[]): [variable: string, level: number][] {
  const code = statements.join(';');
  const namedIn = (before: string): Set<string> =>
    new Set(
      [...code.matchAll(new RegExp(`${before}\\(IData\\)\\(vlSelf\\.(${LAST_LEVEL})\\)`, 'g'))].map(([, name]) => name),
    );
  const [rising, falling] = [namedIn('&\\(~'), namedIn('&')];
  return [...rising, ...falling]
    .filter((name) => rising.has(name) !== falling.has(name) && !/TOP__p\d+(__\d+)?$/.test(name))
    .map((name) => [name, Number(falling.has(name))]);
}

/**
 * In Verilator 5.006, though not in 5.052, `eval` is one function of the design's, between steps that only a first call or a model
 * with threads needs. Those cost a twentieth of a small design's time.
 */
const DESIGN_EVAL = 'Vtop___024root___eval';

/** `model` is the class that Verilator made, and `code` has the files with the design's logic. */
export function pinsHeaderOf(uses: readonly SignalUse[], model: string, code: readonly string[]): string {
  const statements = code.flatMap(statementsOf);
  const pins = uses
    .flatMap((use) => Array<boolean>(pinsOf(use.signal)).fill(isBitPin(use)))
    .map((isBit, index) => ({ name: `p${index}`, isBit, levels: isBit ? lastLevelsOf(`p${index}`, statements) : [] }));
  const bits = pins.filter(({ isBit }) => isBit);
  const list = pins.map(({ name, isBit, levels }) => `{&${isBit ? '' : 'top.'}${name}, nullptr, ${levels.length > 0}}`);
  const falls = bits.flatMap(({ name, levels }) => levels.map((level) => `top.rootp->${level} &= ${name};`));
  const edges = firstEdgesOf(statements).map(([name, level]) => `top.rootp->${name} = ${level};`);
  const hasDesignEval = model.includes(`${DESIGN_EVAL}(&(vlSymsp->TOP));`);
  return [
    ...(hasDesignEval ? [`void ${DESIGN_EVAL}(Vtop___024root*);`] : []),
    `static void evaluateAgain(Vtop& top) { ${hasDesignEval ? `${DESIGN_EVAL}(top.rootp)` : 'top.eval()'}; }`,
    ...(falls.length + edges.length > 0 ? ['#include "Vtop___024root.h"'] : []),
    ...bits.map(({ name }) => `static uint32_t ${name};`),
    `static std::vector<lab::Pin> pinsOf(Vtop& top) { return {${list.join(', ')}}; }`,
    `static void driveBits(Vtop& top) { ${bits.map(({ name }) => `top.${name} = ${name};`).join(' ')} }`,
    `static void makeFirstEdges(Vtop& top) { ${edges.join(' ')} }`,
    `static void noteFalls(Vtop& top) { ${falls.join(' ')} }\n`,
  ].join('\n');
}
