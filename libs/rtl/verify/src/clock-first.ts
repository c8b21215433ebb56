// A bus of four pins mostly has the clock last, and is bound so. Only the board's constraints say whether it does.
import type { Attempt } from './attempt';
import type { Request } from './request';
import type { Session } from './session';
import type { Settings } from './settings';

const busOf = (reference: string): string => reference.replace(/\[\d+\]$/, '');

/** The request with the bus's first pin as the clock, if the run shows that the last is none and nothing says it is. */
export function withClockFirst(
  { request, main }: Session,
  { log, report }: Attempt,
): { readonly request: Request; readonly guesses: Settings['guesses'] } | undefined {
  const { design } = request;
  const { link: stated } = design.binding;
  const { lanes, clock } = main.wiring.link;
  const isGuessed = !stated.lanes && !stated.negatives && stated.clock === undefined;
  if (!isGuessed || !clock || lanes.length !== 3 || lanes.some((lane) => busOf(lane) !== busOf(clock)))
    return undefined;
  if (!log.has('pins.clock') || report.sinks[0].frameCount > 0) return undefined;
  const link = { ...stated, lanes: [lanes[1], lanes[2], clock], clock: lanes[0] };
  return {
    request: { ...request, design: { ...design, binding: { ...design.binding, link } } },
    guesses: [
      [
        `${link.clock} is the clock pin, or else the pins are in the wrong order`,
        '`link.lanes` and `link.clock` in a binding',
      ],
    ],
  };
}
