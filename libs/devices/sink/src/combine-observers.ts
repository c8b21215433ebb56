import { LINE_EVENTS, type SinkObserver } from './observer';

const EVENTS = [
  'onSteadyLines',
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

const needsEveryLine = (observer: SinkObserver): boolean =>
  !observer.onSteadyLines && LINE_EVENTS.some((event) => observer[event]);

/**
 * One observer that calls each of these in turn. A line of video makes about a hundred such calls. They are written out
 * as code, since the engine can inline a call that has one target, and not a call in a loop over many.
 */
export function combineObservers(observers: readonly SinkObserver[]): SinkObserver {
  const names = observers.map((_, index) => `observer${index}`);
  const members = EVENTS.map((event) => {
    const calls = names
      .filter((_, index) => typeof observers[index][event] === 'function')
      .map((name) => `${name}.${event}(a, b, c);`);
    return calls.length === 0
      ? `${event}: ${event === 'onSteadyLines' ? "'ignored'" : undefined}`
      : `${event}(a, b, c) { ${calls.join(' ')} }`;
  });
  const limits = names.filter((_, index) => observers[index].steadyUntil).map((name) => `${name}.steadyUntil()`);
  members.push(`steadyUntil: () => ${observers.some(needsEveryLine) ? '-Infinity' : `Math.min(${limits.join()})`}`);
  const source = `return (${names.join()}) => ({ ${members.join()} });`;
  if (!combiners.has(source)) combiners.set(source, new Function(source)());
  return (combiners.get(source) as Combiner)(...observers);
}
