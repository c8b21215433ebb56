import { wholeNumber } from '@hdmi-lab/schema';
import { ACR, MAX_ACR_VALUE } from '@hdmi-lab/packets';
import * as z from 'zod';
import { defineFault } from '../fault';
import { editPackets, ON_PACKETS } from './packet-fault';

export const wrongAcr = defineFault({
  ...ON_PACKETS,
  name: 'wrong-acr',
  summary: 'Sends an N or a CTS that does not describe the audio clock.',
  kind: 'state',
  settings: {
    n: wholeNumber(0, MAX_ACR_VALUE).optional(),
    cts: wholeNumber(0, MAX_ACR_VALUE).optional(),
    ctsPercent: z.number().min(-100).max(1000).optional().describe('Scales the true CTS. 10 if nothing else is given.'),
  },
  create: ({ n, cts, ctsPercent = n === undefined && cts === undefined ? 10 : 0 }, context) =>
    editPackets('acr', context, (sent) => {
      const right = ACR.parse(sent);
      const wrong = {
        n: n ?? right.n,
        cts: Math.min(MAX_ACR_VALUE, Math.round((cts ?? right.cts) * (1 + ctsPercent / 100))),
      };
      return wrong.n === right.n && wrong.cts === right.cts ? undefined : [ACR.build(wrong)];
    }),
});
