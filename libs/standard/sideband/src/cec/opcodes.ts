import { hex } from '@hdmi-lab/phrasing';

export const OPCODE = {
  featureAbort: 0x00,
  imageViewOn: 0x04,
  textViewOn: 0x0d,
  standby: 0x36,
  giveOsdName: 0x46,
  setOsdName: 0x47,
  routingChange: 0x80,
  routingInformation: 0x81,
  activeSource: 0x82,
  givePhysicalAddress: 0x83,
  reportPhysicalAddress: 0x84,
  requestActiveSource: 0x85,
  setStreamPath: 0x86,
  giveDevicePowerStatus: 0x8f,
  reportPowerStatus: 0x90,
  cecVersion: 0x9e,
  getCecVersion: 0x9f,
} as const;

export const ARC_OPCODE = {
  initiateArc: 0xc0,
  reportArcInitiated: 0xc1,
  reportArcTerminated: 0xc2,
  requestArcInitiation: 0xc3,
  requestArcTermination: 0xc4,
  terminateArc: 0xc5,
} as const;

/** A broadcast of this opcode has the sender's physical address, and then one of the operations. */
export const CDC_OPCODE = 0xf8;
export const CDC_OPERATION = {
  hecInquireState: 0,
  hecReportState: 1,
  hecSetStateAdjacent: 2,
  hecSetState: 3,
  hecRequestDeactivation: 4,
  hecNotifyAlive: 5,
  hecDiscover: 6,
} as const;

/** Such as `image view on`. The names are part of a run's digest, so HEAC's are given only where it is in use. */
export function messageNameOf([, opcode, , , operation]: readonly number[], knowsHeac = false): string {
  if (opcode === undefined) return 'poll';
  const [names, wanted] =
    knowsHeac && opcode === CDC_OPCODE
      ? [CDC_OPERATION, operation]
      : [{ ...OPCODE, ...(knowsHeac && ARC_OPCODE) }, opcode];
  const [name] = Object.entries(names).find(([, code]) => code === wanted) ?? [`opcode 0x${hex(opcode, 2)}`];
  return name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}
