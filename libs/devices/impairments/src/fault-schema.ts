import { keyword, wholeNumber } from '@hdmi-lab/schema';
import type { PacketTypeName } from '@hdmi-lab/packets';
import * as z from 'zod';
import { PACKET_NAME, type FaultType } from './fault';
import { PLACEMENT, type Placement } from './placement';
import { FAULT_TYPES } from './registry';

export const FAULT_PERIODS = [
  'pixels',
  'control',
  'preamble',
  'guard',
  'packet',
  'packet-header',
  'packet-body',
] as const;

export const PERIOD_PLACEMENT = {
  period: keyword(FAULT_PERIODS)
    .optional()
    .describe('Acts only in this period. A header is on lane 0, and a body on lanes 1 and 2.'),
  packet: PACKET_NAME.optional().describe('Acts only on packets of this type.'),
};

export const HIT_LISTING = {
  listHits: wholeNumber(1, 100_000)
    .optional()
    .describe('For a fault of the wire: the report lists this many of its first hits, and what each of them struck.'),
};

/** A fault as a scenario states it, with its defaults filled in. */
export interface FaultSpec extends Placement {
  readonly type: string;
  readonly period?: (typeof FAULT_PERIODS)[number];
  readonly packet?: PacketTypeName;
  readonly listHits?: number;
  readonly [setting: string]: unknown;
}

export function faultTypeOf(spec: FaultSpec): FaultType {
  return FAULT_TYPES.find(({ name }) => name === spec.type) as FaultType;
}

function placementOf(type: FaultType): z.ZodRawShape {
  if (type.kind === 'setting') return {};
  const placement: Record<string, z.ZodType> = {
    ...PLACEMENT,
    ...(type.site === 'channel' && !type.periods && PERIOD_PLACEMENT),
    ...(type.family === 'wire' && HIT_LISTING),
  };
  // A slip at every character of a stretch would be no slip, and no delay line could hold it.
  if (type.kind === 'event' && type.delayBits) delete placement.for;
  return placement;
}

/** One schema for each type of fault, told apart by `type`. */
export const FAULT_SCHEMAS = FAULT_TYPES.map((type) =>
  z
    .strictObject({ type: z.literal(type.name), ...type.settings, ...placementOf(type) })
    .describe(type.summary)
    .superRefine((value, context) => {
      const spec = value as FaultSpec;
      const refuse = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message });
      for (const key of ['spacing', 'times'])
        if (spec[key] !== undefined && !spec.every) refuse(key, 'This needs `every` too');
      const holdsToTheEnd = type.kind === 'state' && type.defaultCharacters === undefined && !spec.for;
      if (spec.every && holdsToTheEnd)
        refuse('every', 'This fault stays once it starts, so to repeat it give `for` too');
      if (spec.packet && spec.period && !spec.period.startsWith('packet'))
        refuse('packet', `There are no packets in ${spec.period}`);
    }),
);
