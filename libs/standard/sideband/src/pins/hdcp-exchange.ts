// The names and lengths of what HDCP sends over DDC. Nothing here touches a key.
import { hex } from '@hdmi-lab/phrasing';
import { ones } from '@hdmi-lab/tmds';

export const HDCP_ADDRESS = 0x3a;

const REGISTERS: Readonly<Record<number, string>> = {
  0x00: 'Bksv',
  0x08: "Ri'",
  0x0a: "Pj'",
  0x10: 'Aksv',
  0x15: 'Ainfo',
  0x18: 'An',
  0x20: "V'",
  0x40: 'Bcaps',
  0x41: 'Bstatus',
  0x43: 'KSV list',
  0x50: 'HDCP2Version',
  0x70: 'RxStatus',
};
const KSV = { offsets: [0x00, 0x10], bytes: 5, ones: 20 };
const MESSAGE_OFFSETS = [0x60, 0x80];

/** HDCP 2.2's messages, by their first byte, with their lengths where those are fixed. */
const MESSAGES: Readonly<Record<number, readonly [name: string, bytes?: number]>> = {
  0x02: ['AKE_Init', 12],
  0x03: ['AKE_Send_Cert', 534],
  0x04: ['AKE_No_Stored_km', 129],
  0x05: ['AKE_Stored_km', 33],
  0x07: ['AKE_Send_H_prime', 33],
  0x08: ['AKE_Send_Pairing_Info', 17],
  0x09: ['LC_Init', 9],
  0x0a: ['LC_Send_L_prime', 33],
  0x0b: ['SKE_Send_Eks', 25],
  0x0c: ['RepeaterAuth_Send_ReceiverID_List'],
  0x0f: ['RepeaterAuth_Send_Ack'],
  0x10: ['RepeaterAuth_Stream_Manage'],
  0x11: ['RepeaterAuth_Stream_Ready'],
};

export interface HdcpStep {
  readonly name: string;
  /** The version whose authentication this step belongs to. A look at a status register belongs to none. */
  readonly version?: '1.4' | '2.2';
  readonly flaw?: string;
}

export function hdcpStepOf(offset: number, bytes: readonly number[]): HdcpStep {
  if (MESSAGE_OFFSETS.includes(offset)) {
    const [name, length = bytes.length] = MESSAGES[bytes[0]] ?? [`message 0x${hex(bytes[0], 2)}`];
    const flaw = length === bytes.length ? undefined : `${name} had ${bytes.length} bytes, not ${length}`;
    return { name, version: '2.2', flaw };
  }
  const name = REGISTERS[offset] ?? `offset 0x${hex(offset, 2)}`;
  if (!KSV.offsets.includes(offset) || bytes.length < KSV.bytes) return { name };
  const count = bytes.slice(0, KSV.bytes).reduce((sum, byte) => sum + ones(byte), 0);
  return { name, version: '1.4', flaw: count === KSV.ones ? undefined : `${name} had ${count} ones, not ${KSV.ones}` };
}
