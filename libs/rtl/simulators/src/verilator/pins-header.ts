// The C++ that joins the harness's pins to the ports of one Verilated wrapper.
import { pinsOf, type SignalUse } from '@hdmi-lab/harness';
import { isBitPin } from './wrapper';

/**
 * If Verilator's code does nothing with an input but wait for it to rise: the variables that hold its last level.
 * Code of any form that is not known here gives none, which costs only time.
 */
export function lastLevelsOf(pin: string, statements: readonly string[]): string[] {
  const [port, last] = [`vlSelf.${pin}`, `vlSelf\\.(__Vtrig\\w*prev\\w*__${pin}(?:__\\d+)?)`];
  const rise = new RegExp(`\\(\\(IData\\)\\(${port}\\)&\\(~\\(IData\\)\\(${last}\\)\\)\\)`, 'g');
  const kept = new RegExp(`${last}=${port}$`);
  const harmless = new RegExp(`__VicoTriggered\\[\\w+\\]=|${port}&0xfeU|${port}=VL_\\w*RESET_I\\(`);
  const isNamed = new RegExp(`[.>]${pin}\\b`);
  const naming = statements.filter((statement) => isNamed.test(statement) && !harmless.test(statement));
  if (naming.some((statement) => isNamed.test(statement.replace(rise, '').replace(kept, '')))) return [];
  return [...new Set(naming.flatMap((statement) => kept.exec(statement)?.[1] ?? []))];
}

/** Those that may name a pin, without spaces. */
export const statementsOf = (code: string): string[] =>
  code
    .replace(/\s+/g, '')
    .replace(/vlSelf->|vlSelfRef\./g, 'vlSelf.')
    .split(';')
    .filter((statement) => /[.>]p\d/.test(statement));

/** `code` has the files that Verilator made of the design. */
export function pinsHeaderOf(uses: readonly SignalUse[], code: readonly string[]): string {
  const statements = code.flatMap(statementsOf);
  const pins = uses
    .flatMap((use) => Array<boolean>(pinsOf(use.signal)).fill(isBitPin(use)))
    .map((isBit, index) => ({ name: `p${index}`, isBit, levels: isBit ? lastLevelsOf(`p${index}`, statements) : [] }));
  const bits = pins.filter(({ isBit }) => isBit);
  const list = pins.map(({ name, isBit, levels }) => `{&${isBit ? '' : 'top.'}${name}, nullptr, ${levels.length > 0}}`);
  const falls = bits.flatMap(({ name, levels }) => levels.map((level) => `top.rootp->${level} &= ${name};`));
  return [
    ...(falls.length > 0 ? ['#include "Vtop___024root.h"'] : []),
    ...bits.map(({ name }) => `static uint32_t ${name};`),
    `static std::vector<lab::Pin> pinsOf(Vtop& top) { return {${list.join(', ')}}; }`,
    `static void driveBits(Vtop& top) { ${bits.map(({ name }) => `top.${name} = ${name};`).join(' ')} }`,
    `static void noteFalls(Vtop& top) { ${falls.join(' ')} }\n`,
  ].join('\n');
}
