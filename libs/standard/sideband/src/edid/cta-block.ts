// The CTA extension: CTA-861, 7.5.
import { hex } from '@hdmi-lab/phrasing';
import { HDMI_FORUM_OUI, TRANSFER_FUNCTIONS } from '@hdmi-lab/packets';
import { modeOfVic, PIXEL_FORMATS, type PixelFormat } from '@hdmi-lab/video';
import { parseAudioBlock, parseSpeakers } from './audio-blocks';
import { BLOCK_BYTES, fromFlags, fromHex, piecesOf, toHex } from './bytes';
import { DESCRIPTOR_BYTES, parseDetailedTiming } from './detailed-timing';
import type { Extensions, Warn } from './edid';
import { parseForumBlock } from './forum-block';
import { HDMI_OUI, parseHdmiVendorBlock } from './hdmi-vendor-block';

export const DATA_TAG = { audio: 1, video: 2, vendor: 3, speakers: 4, extended: 7 } as const;
export const CTA_FLAG = { underscan: 0x80, basicAudio: 0x40, ycbcr444: 0x20, ycbcr422: 0x10 } as const;
export const CTA_HEADER_BYTES = 4;
export const EXTENSION_OVERRIDE = 'HDMI Forum extension override';

export const EXTENDED_TAG = { hdrStatic: 0x06, ycbcr420Video: 0x0e, ycbcr420Map: 0x0f, hdmiForumSink: 0x79 } as const;
const EXTENDED_NAMES: Readonly<Record<number, string>> = {
  0x00: 'video capability',
  0x01: 'vendor video',
  0x05: 'colorimetry',
  0x06: 'HDR static metadata',
  0x07: 'HDR dynamic metadata',
  0x0d: 'video format preference',
  0x0e: 'YCbCr 4:2:0 video',
  0x0f: 'YCbCr 4:2:0 capability map',
  0x11: 'vendor audio',
  0x20: 'InfoFrame',
  0x78: EXTENSION_OVERRIDE,
  0x79: 'HDMI Forum sink capability',
};

/** RGB needs no flag, and 4:2:0 is declared for each mode by itself. */
export function flagOf(format: PixelFormat): number {
  return format === 'ycbcr444' || format === 'ycbcr422' ? CTA_FLAG[format] : 0;
}

/** The data blocks of a CTA extension, each with its tag byte, as views of `block`. */
export function dataBlocksOf(block: Uint8Array, warn?: Warn): Uint8Array[] {
  const end = Math.min(block[2], BLOCK_BYTES - 1);
  const found = [];
  for (let start = CTA_HEADER_BYTES; start < end; start += 1 + (block[start] & 31)) {
    const next = start + 1 + (block[start] & 31);
    if (next > end) warn?.('data-block-length', `the data block at byte ${start} runs past byte ${end}, and is cut`);
    if (block[start] !== 0) found.push(block.subarray(start, Math.min(next, end)));
  }
  return found;
}

/** The IEEE identifier of a vendor block. */
export function ouiOf(data: Uint8Array): number | undefined {
  return data[0] >> 5 === DATA_TAG.vendor && data.length >= 4 ? data[1] | (data[2] << 8) | (data[3] << 16) : undefined;
}

/** Codes 129 to 192 are VICs 1 to 64, marked as native. */
function isNative(code: number): boolean {
  return code > 128 && code <= 192;
}

function vicsOf(codes: Uint8Array, warn: Warn): number[] {
  return [...codes].flatMap((code) => {
    const vic = isNative(code) ? code - 128 : code;
    if (!modeOfVic(vic)) warn('unknown-vic', `the video block lists VIC ${vic}, which is undefined`);
    return code % 128 === 0 ? [] : vic;
  });
}

function nameOf(data: Uint8Array): string {
  const oui = ouiOf(data);
  if (oui !== undefined) return oui === HDMI_FORUM_OUI ? 'HDMI Forum vendor' : `vendor ${hex(oui, 6)}`;
  if (data[0] >> 5 !== DATA_TAG.extended || data.length < 2) return `tag ${data[0] >> 5}`;
  return EXTENDED_NAMES[data[1]] ?? `extended tag ${data[1]}`;
}

function addDataBlock(data: Uint8Array, into: Extensions, warn: Warn): void {
  const [tag, payload] = [data[0] >> 5, data.subarray(1)];
  if (tag === DATA_TAG.video) {
    into.vics.push(...vicsOf(payload, warn));
    into.nativeVics.push(...payload.filter(isNative).map((code) => code - 128));
  } else if (tag === DATA_TAG.audio) {
    into.audio.push(...parseAudioBlock(payload, warn));
  } else if (tag === DATA_TAG.speakers) {
    into.speakers = [...new Set([...into.speakers, ...parseSpeakers(payload)])];
  } else if (ouiOf(data) === HDMI_OUI) {
    if (into.hdmiBlock) warn('second-hdmi-block', 'a second HDMI vendor block is ignored');
    into.hdmiBlock ??= parseHdmiVendorBlock(payload, warn);
  } else {
    const extendedTag = tag === DATA_TAG.extended ? payload[0] : undefined;
    if (extendedTag === EXTENDED_TAG.ycbcr420Video) into.ycbcr420Vics.push(...vicsOf(payload.subarray(1), warn));
    if (extendedTag === EXTENDED_TAG.hdmiForumSink || ouiOf(data) === HDMI_FORUM_OUI) {
      into.forumBlock ??= parseForumBlock(payload);
      into.maxCharacterRateMHz ??= parseForumBlock(payload).maxCharacterRateMHz;
    }
    if (extendedTag === EXTENDED_TAG.hdrStatic) into.transferFunctions = fromFlags(payload[1], TRANSFER_FUNCTIONS);
    into.otherDataBlocks.push({ name: nameOf(data), hex: toHex(data) });
  }
}

/** The capability map has a bit for each video descriptor, wherever those lie. Without any bytes it means all. */
function mappedTo420({ vics, otherDataBlocks }: Extensions): number[] {
  const map = otherDataBlocks.find(({ name }) => name === EXTENDED_NAMES[EXTENDED_TAG.ycbcr420Map]);
  const bytes = map && fromHex(map.hex).slice(2);
  return bytes ? vics.filter((_, index) => bytes.length === 0 || (bytes[index >> 3] >> (index & 7)) & 1) : [];
}

export function addCtaBlock(block: Uint8Array, into: Extensions, warn: Warn): void {
  const [, revision, timingsStart] = block;
  const flags = revision >= 2 ? block[3] : 0;
  into.basicAudio ||= (flags & CTA_FLAG.basicAudio) !== 0;
  into.formats = PIXEL_FORMATS.filter(
    (format) => format === 'rgb' || into.formats.includes(format) || flags & flagOf(format),
  );

  if (timingsStart === 0) return;
  if (timingsStart < CTA_HEADER_BYTES || timingsStart >= BLOCK_BYTES) {
    warn('cta-offset', `byte 2 puts the detailed timings at byte ${timingsStart}, so the block's content is left out`);
    return;
  }
  if (revision >= 3) for (const data of dataBlocksOf(block, warn)) addDataBlock(data, into, warn);
  else if (timingsStart > CTA_HEADER_BYTES) {
    warn('cta-revision', `revision ${revision} has no data blocks, so bytes 4 to ${timingsStart - 1} are left out`);
  }

  into.ycbcr420AlsoVics = mappedTo420(into);
  for (const descriptor of piecesOf(block.subarray(timingsStart, BLOCK_BYTES - 1), DESCRIPTOR_BYTES)) {
    if (descriptor.every((byte) => byte === 0)) break;
    const timing = descriptor[0] || descriptor[1] ? parseDetailedTiming(descriptor, warn) : undefined;
    if (timing) into.detailedTimings.push(timing);
  }
}
