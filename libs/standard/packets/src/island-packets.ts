// The packets that HDMI itself defines.
import { LabError } from '@hdmi-lab/errors';
import { sealPacket } from './bch';
import { definePacket, HB1, HB2, type PacketCodec } from './layout';
import { BODY_BYTES, PACKET_BYTES, PACKET_TYPES, subpacketOffset, SUBPACKETS, type Packet } from './packet';

const WHOLE_BODY = { byte: 0, bytes: BODY_BYTES };

export const NULL_PACKET = definePacket({ type: PACKET_TYPES.null, fields: {} });

/** N and CTS are 20 bits on the wire, though the guide's ports have 22. */
export const MAX_ACR_VALUE = 2 ** 20 - 1;

const ACR_BYTES = definePacket({
  type: PACKET_TYPES.acr,
  repeated: true,
  fields: { cts2: [1, 0, 4], cts1: [2, 0, 8], cts0: [3, 0, 8], n2: [4, 0, 4], n1: [5, 0, 8], n0: [6, 0, 8] },
});

const readAcrValue = (packet: Packet, at: number): number =>
  ((packet[at] & 15) << 16) | (packet[at + 1] << 8) | packet[at + 2];

/** Audio clock regeneration: 128 × sample rate = character rate × N / CTS. Unlike other fields, high byte first. */
export const ACR: PacketCodec<{ n: number; cts: number }> = {
  build({ n = 0, cts = 0 } = {}) {
    if (![n, cts].every((value) => Number.isInteger(value) && value >= 0 && value <= MAX_ACR_VALUE)) {
      throw new LabError('input', `N is ${n} and CTS is ${cts}; each must fit 20 bits, so at most ${MAX_ACR_VALUE}`);
    }
    // There are a thousand a second, so they are spared the table.
    const packet = new Uint8Array(PACKET_BYTES);
    packet[0] = PACKET_TYPES.acr;
    for (let k = 0; k < SUBPACKETS; k++) {
      for (let byte = 0; byte < 3; byte++) {
        packet[subpacketOffset(k) + 3 - byte] = cts >> (8 * byte);
        packet[subpacketOffset(k) + 6 - byte] = n >> (8 * byte);
      }
    }
    return sealPacket(packet);
  },
  parse: (packet) => ({
    n: readAcrValue(packet, subpacketOffset(0) + 4),
    cts: readAcrValue(packet, subpacketOffset(0) + 1),
  }),
  findReservedBits: ACR_BYTES.findReservedBits,
};

/** In `present`, `blockStart` and `flat`, bit k belongs to subpacket k. */
export const AUDIO_SAMPLE = definePacket({
  type: PACKET_TYPES.audioSample,
  fields: { layout: [HB1, 4, 1], present: [HB1, 0, 4], blockStart: [HB2, 4, 4], flat: [HB2, 0, 4], data: WHOLE_BODY },
});

/** General control. CD is 0 when unstated, else 4 to 7 for 8, 10, 12 and 16 bits; PP 0 stands for phase 4. */
export const GCP = definePacket({
  type: PACKET_TYPES.gcp,
  repeated: true,
  fields: { setAvmute: [0, 0, 1], clearAvmute: [0, 4, 1], CD: [1, 0, 4], PP: [1, 4, 4], defaultPhase: [2, 0, 1] },
});

export const ACP = definePacket({ type: PACKET_TYPES.acp, fields: { acpType: [HB1, 0, 8], data: WHOLE_BODY } });

export const ISRC1 = definePacket({
  type: PACKET_TYPES.isrc1,
  fields: { continued: [HB1, 7, 1], valid: [HB1, 6, 1], status: [HB1, 0, 3], code: { byte: 0, bytes: 16 } },
});

export const ISRC2 = definePacket({ type: PACKET_TYPES.isrc2, fields: { code: { byte: 0, bytes: 16 } } });

export const ONE_BIT_AUDIO = definePacket({
  type: PACKET_TYPES.oneBitAudio,
  fields: { layout: [HB1, 4, 1], present: [HB1, 0, 4], invalid: [HB2, 0, 4], data: WHOLE_BODY },
});

export const DST = definePacket({
  type: PACKET_TYPES.dst,
  fields: { frameStart: [HB1, 7, 1], invalid: [HB1, 6, 1], doubleRate: [HB1, 0, 1], data: WHOLE_BODY },
});

export const HBR = definePacket({ type: PACKET_TYPES.hbr, fields: { blockStart: [HB2, 4, 4], data: WHOLE_BODY } });

export const GAMUT = definePacket({
  type: PACKET_TYPES.gamut,
  fields: {
    nextField: [HB1, 7, 1],
    profile: [HB1, 4, 3],
    affectedNumber: [HB1, 0, 4],
    noCurrentData: [HB2, 7, 1],
    packetSequence: [HB2, 4, 2],
    currentNumber: [HB2, 0, 4],
    data: WHOLE_BODY,
  },
});
