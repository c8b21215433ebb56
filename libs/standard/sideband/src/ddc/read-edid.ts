import { hex } from '@hdmi-lab/phrasing';
import {
  announcedExtensions,
  BLOCK_BYTES,
  EXTENSION_TAG,
  hasValidChecksum,
  headerMatches,
  joinBlocks,
  MIN_HEADER_MATCHES,
  sameBytes,
} from '../edid/bytes';
import type { ArmedFault } from '../faults';
import { DDC_ADDRESS } from './edid-rom';
import { transact, type I2cMessage, type I2cTarget, type I2cTransaction } from './i2c-bus';

const ATTEMPTS = 4;
const RETRY_DELAY_US = 1000;

export interface EdidRead {
  readonly endUs: number;
  /** The blocks up to the first that could not be read; nothing if that was the base block. */
  readonly bytes: Uint8Array | undefined;
  readonly isIncomplete: boolean;
  readonly transactions: readonly I2cTransaction[];
  /** What went wrong, and what the source did about it. */
  readonly notes: readonly string[];
}

function messagesFor(block: number): I2cMessage[] {
  return [
    ...(block >= 2 ? [{ address: DDC_ADDRESS.segmentPointer, write: [block >> 1] }] : []),
    { address: DDC_ADDRESS.edid, write: [(block & 1) * BLOCK_BYTES] },
    { address: DDC_ADDRESS.edid, read: BLOCK_BYTES },
  ];
}

function flawOf({ nakAddress, data }: I2cTransaction, block: number): string | undefined {
  if (nakAddress !== null) return `no acknowledgment from address 0x${hex(nakAddress, 2)}`;
  if (block === 0 && headerMatches(data) < MIN_HEADER_MATCHES) return 'no EDID header';
  return hasValidChecksum(data) ? undefined : 'a wrong checksum';
}

/** Reads an EDID as a source does: block by block, with retries. */
export function readEdid(
  targetAt: (timeUs: number) => I2cTarget | undefined,
  startUs: number,
  faults: readonly ArmedFault[] = [],
): EdidRead {
  const transactions: I2cTransaction[] = [];
  const notes: string[] = [];
  let nowUs = startUs;

  const readBlock = (block: number): Uint8Array | undefined => {
    const flaws = new Set<string>();
    for (let attempt = 1; attempt <= ATTEMPTS; attempt++) {
      const transaction = transact(targetAt, nowUs + (attempt > 1 ? RETRY_DELAY_US : 0), messagesFor(block), faults);
      transactions.push(transaction);
      nowUs = transaction.endUs;
      const flaw = flawOf(transaction, block);
      if (flaw) flaws.add(flaw);
      else if (attempt > 1)
        notes.push(`EDID block ${block} was read at attempt ${attempt}, after ${[...flaws].join(' and ')}`);
      if (!flaw) return transaction.data;
    }
    // Switches and repeaters are known to edit a CTA block and leave its checksum: then every read agrees.
    const [{ data }, ...others] = transactions.slice(-ATTEMPTS);
    const isSteady = block > 0 && data[0] === EXTENSION_TAG.cta && others.every((other) => sameBytes(other.data, data));
    const outcome = isSteady ? 'is used, since every read agreed' : 'is given up';
    notes.push(`EDID block ${block} had ${[...flaws].join(' or ')} in ${ATTEMPTS} attempts, and ${outcome}`);
    return isSteady ? data : undefined;
  };

  const blocks: Uint8Array[] = [];
  const needsMore = (): boolean => blocks.length === 0 || blocks.length <= announcedExtensions(blocks);
  while (needsMore()) {
    const block = readBlock(blocks.length);
    if (!block) break;
    blocks.push(block);
  }
  return {
    endUs: nowUs,
    bytes: blocks.length > 0 ? joinBlocks(blocks) : undefined,
    isIncomplete: needsMore(),
    transactions,
    notes,
  };
}
