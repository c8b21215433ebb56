import { ledger } from '@hdmi-lab/ledger';
import { crc32 } from './crc32';

/** CRC-32's polynomial, and x^8, with x^0 in the top bit. */
const POLYNOMIAL = 0xedb88320;
const ONE_BYTE = 0x00800000;

function multiply(a: number, b: number): number {
  let product = 0;
  for (let rest = a | 0, term = b; rest !== 0; rest <<= 1) {
    if (rest < 0) product ^= term;
    term = (term >>> 1) ^ (term & 1 ? POLYNOMIAL : 0);
  }
  return product;
}

/** A CRC is linear, so the difference between two becomes this once both have taken the same further bytes. */
function differenceAfter(difference: number, bytes: number): number {
  let shifted = difference;
  for (let rest = bytes, power = ONE_BYTE; rest > 0; rest = Math.floor(rest / 2), power = multiply(power, power))
    if (rest % 2 === 1) shifted = multiply(shifted, power);
  return shifted;
}

function carryCrc(own: RunningCrc, from: RunningCrc, to: RunningCrc): boolean {
  own.value = (to.value ^ differenceAfter(own.value ^ from.value, to.bytes - from.bytes)) >>> 0;
  own.bytes += to.bytes - from.bytes;
  return true;
}

/** The CRC-32 of all that was added. It is a ledger, so read it only when nothing more will be. */
export class RunningCrc {
  value = 0;
  bytes = 0;

  constructor() {
    ledger<RunningCrc>(this, carryCrc);
  }

  add(bytes: Uint8Array): void {
    this.value = crc32(bytes, this.value);
    this.bytes += bytes.length;
  }
}
