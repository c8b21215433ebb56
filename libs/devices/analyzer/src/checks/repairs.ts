import { defineCheck, type CheckContext, type Repair } from '../rule';

const NEEDS = 'a capture that is aligned before it is decoded';
const ALL_THAT_IS_DECODED = [
  'link.',
  'control.',
  'preamble.',
  'guard.',
  'symbol.',
  'island.',
  'packet.',
  'video.',
  'timing.',
  'sync.',
  'lane.inverted',
  'dvi.guard-band',
];

/** Reports what alignment mended under a rule, at the capture's start. */
export function raiseRepairs<Name extends Repair['rule']>(
  rule: Name,
  { capture, raise, warn }: Pick<CheckContext<Name>, 'capture' | 'raise' | 'warn'>,
): void {
  for (const repair of capture?.repairs ?? [])
    if (repair.rule === rule) (repair.severity === 'error' ? raise : warn)(rule, 0, () => repair);
}

export const repairs = defineCheck(
  {
    'lane.order': {
      severity: 'error',
      summary: 'The lanes are not in their order',
      effect: 'It finds no syncs on lane 0 and shows "no signal", or it exchanges the colors.',
      cause:
        "The syncs go to the red encoder and not the blue one, or the bus is {blue, green, red}. The probes' order may also be to blame.",
      needs: NEEDS,
      explains: ALL_THAT_IS_DECODED,
    },
    'lane.bit-order': {
      severity: 'error',
      summary: 'Symbols have their bits in reverse order',
      effect: 'If the serializer sends bit 0 first, it shows garbage or "no signal".',
      cause:
        'The serializer shifts from the top, or the symbol tables were copied as the standard prints them. The probe may also be to blame.',
      needs: NEEDS,
    },
    'lane.skew': {
      severity: 'error',
      summary: 'The lanes are not in step',
      effect: 'Most take up a character or two; beyond that it shows colored fringes, or nothing.',
      cause:
        "One lane has a pipeline stage more, or the serializers leave reset apart. In a receiver's capture, the cable is to blame.",
      needs: NEEDS,
    },
  },
  (context) => {
    const state = context.keep({ hadControl: false });
    return {
      onSteadyLines: 'ignored',
      onControl() {
        state.hadControl = true;
      },
      onEnd() {
        for (const rule of ['lane.order', 'lane.bit-order', 'lane.skew'] as const) {
          if (state.hadControl && context.capture?.wasAligned) context.checked[rule]++;
          raiseRepairs(rule, context);
        }
      },
    };
  },
);
