import type { SinkObserver } from './observer';

const EVENTS = [
  'onAligned',
  'onLock',
  'onScrambling',
  'onUnscrambledRun',
  'onKeyFault',
  'onEncryption',
  'onEncryptedPacket',
  'onPeriodStart',
  'onCtl',
  'onControl',
  'onGuard',
  'onVideo',
  'onIsland',
  'onSymbolError',
  'onPacket',
  'onAudio',
  'onFormat',
  'onPhaseSlip',
  'onGap',
  'onFieldStart',
  'onField',
] as const satisfies readonly (keyof SinkObserver)[];

type Combiner = (...observers: SinkObserver[]) => SinkObserver;

/** By source text. Every sink with the same rules shares one, and so what the engine has learned about it. */
const combiners = new Map<string, Combiner>();

/**
 * One observer that calls each of these in turn. A line of video makes about a hundred such calls. They are written out
 * as code, since the engine can inline a call that has one target, and not a call in a loop over many.
 */
export function combineObservers(observers: readonly SinkObserver[]): SinkObserver {
  const names = observers.map((_, index) => `observer${index}`);
  const members = EVENTS.map((event) => {
    const calls = names.filter((_, index) => observers[index][event]).map((name) => `${name}.${event}(a, b, c);`);
    return calls.length === 0 ? `${event}: undefined` : `${event}(a, b, c) { ${calls.join(' ')} }`;
  });
  const source = `return (${names.join()}) => ({ ${members.join()} });`;
  if (!combiners.has(source)) combiners.set(source, new Function(source)());
  return (combiners.get(source) as Combiner)(...observers);
}
