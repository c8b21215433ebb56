import { hex } from '@hdmi-lab/phrasing';
import { LabError } from '@hdmi-lab/errors';
import { parseBaseBlock } from './base-block';
import {
  announcedExtensions,
  BLOCK_BYTES,
  checksumOf,
  EXTENSION_TAG,
  hasValidChecksum,
  headerMatches,
  MIN_HEADER_MATCHES,
  piecesOf,
  sameBytes,
  toHex,
} from './bytes';
import { warnOfContradictions } from './contradictions';
import { addCtaBlock } from './cta-block';
import { addDisplayIdTimings } from './display-id';
import type { Edid, EdidWarning, Extensions, Warn } from './edid';

const EXTENSION_NAMES: Readonly<Record<number, string>> = {
  [EXTENSION_TAG.cta]: 'CTA',
  [EXTENSION_TAG.displayId]: 'DisplayID',
  [EXTENSION_TAG.blockMap]: 'block map',
};

function kindOf(extension: Uint8Array): string {
  return EXTENSION_NAMES[extension[0]] ?? `tag 0x${hex(extension[0], 2)}`;
}

/** The blocks that a source would read, with a warning where the dump has more or fewer. */
function announcedBlocks(bytes: Uint8Array, warn: Warn): Uint8Array[] {
  const blocks = piecesOf(bytes, BLOCK_BYTES);
  const count = 1 + announcedExtensions(blocks);
  const extra = blocks.slice(count);
  if (blocks.length < count) {
    warn('missing-extension', `${count - 1} extension block(s) announced, but ${blocks.length - 1} present`);
  } else if (extra.length > 0) {
    const repeats = extra.some((block) => sameBytes(block, blocks[0]));
    const nature = repeats ? 'repeat the EDID' : 'are not announced';
    warn('extra-blocks', `the dump is longer than announced: the last ${extra.length} block(s) ${nature}; ignored`);
  }
  const rest = bytes.length % BLOCK_BYTES;
  if (rest > 0) warn('partial-block', `the last ${rest} byte(s) are not a whole block, and are ignored`);
  return blocks.slice(0, count);
}

function checkBlockMap(map: Uint8Array, following: readonly Uint8Array[], warn: Warn): void {
  const wrong = following.slice(0, BLOCK_BYTES - 2).findIndex((block, index) => block[0] !== map[1 + index]);
  if (wrong < 0) return;
  warn(
    'block-map',
    `entry ${wrong + 1} has tag 0x${hex(map[1 + wrong], 2)}, but its block is ${kindOf(following[wrong])}`,
  );
}

/** Reads whatever can be read, and warns of the rest. It throws only if `bytes` is no EDID at all. */
export function parseEdid(bytes: Uint8Array): Edid {
  if (bytes.length < BLOCK_BYTES) {
    throw new LabError('input', `an EDID has at least ${BLOCK_BYTES} bytes, but this has ${bytes.length}`);
  }
  if (headerMatches(bytes) < MIN_HEADER_MATCHES) {
    throw new LabError('input', `an EDID starts 00 ff ff ff ff ff ff 00, not ${toHex(bytes.subarray(0, 8), ' ')}`);
  }

  const warnings: EdidWarning[] = [];
  const warnAt = (block: number): Warn => {
    return (code, message) => void warnings.push({ code, block, message });
  };
  const blocks = announcedBlocks(bytes, warnAt(0));
  const base = parseBaseBlock(blocks[0], warnAt(0));
  const extensions: Extensions = {
    ...{ vics: [], nativeVics: [], ycbcr420Vics: [], dmts: [], detailedTimings: [...base.detailedTimings] },
    ...{ formats: ['rgb'], basicAudio: false, audio: [], speakers: [], hdmiBlock: null, maxCharacterRateMHz: null },
    ...{ ycbcr420AlsoVics: [], forumBlock: null, transferFunctions: [], otherDataBlocks: [], otherExtensions: [] },
  };

  let hdmiBlockIndex = 0;
  for (const [index, block] of blocks.entries()) {
    const warn = warnAt(index);
    if (!hasValidChecksum(block)) {
      warn(
        'checksum',
        `the checksum is 0x${hex(block[BLOCK_BYTES - 1], 2)}, but should be 0x${hex(checksumOf(block), 2)}`,
      );
    }
    if (index === 0) continue;
    if (block[0] === EXTENSION_TAG.cta) addCtaBlock(block, extensions, warn);
    else if (block[0] === EXTENSION_TAG.blockMap) checkBlockMap(block, blocks.slice(index + 1), warn);
    else extensions.otherExtensions.push({ name: kindOf(block), hex: toHex(block) });
    if (block[0] === EXTENSION_TAG.displayId) addDisplayIdTimings(block, extensions, warn);
    if (sameBytes(block, blocks[0])) warn('repeated-block', 'the extension repeats the base block');
    if (extensions.hdmiBlock) hdmiBlockIndex ||= index;
  }

  const edid = {
    ...base,
    hdmi: extensions.hdmiBlock !== null,
    maxTmdsClockMHz: extensions.hdmiBlock?.maxTmdsClockMHz ?? null,
    deepColorBits: extensions.hdmiBlock?.deepColorBits ?? [],
    ...extensions,
    blocks: ['base', ...blocks.slice(1).map(kindOf)],
    warnings,
  };
  warnOfContradictions(edid, warnAt(hdmiBlockIndex));
  return edid;
}
