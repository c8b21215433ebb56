import { LabError } from '@hdmi-lab/errors';
import { HDMI_FORUM_OUI, TRANSFER_FUNCTIONS } from '@hdmi-lab/packets';
import { AUDIO_DESCRIPTOR_BYTES, buildAudioDescriptor, buildSpeakers } from './audio-blocks';
import { DESCRIPTOR_TAG, FIRST_YEAR } from './base-block';
import { BLOCK_BYTES, EXTENSION_TAG, fromHex, HEADER, joinBlocks, piecesOf, sealBlock, toFlags } from './bytes';
import {
  CTA_FLAG,
  CTA_HEADER_BYTES,
  DATA_TAG,
  dataBlocksOf,
  EXTENDED_TAG,
  EXTENSION_OVERRIDE,
  flagOf,
  ouiOf,
} from './cta-block';
import { buildDetailedTiming, DESCRIPTOR_BYTES } from './detailed-timing';
import type { Edid, ForumBlock, HdmiVendorBlock, RangeLimits } from './edid';
import { buildForumBlock } from './forum-block';
import { buildHdmiVendorBlock, HDMI_OUI } from './hdmi-vendor-block';
import { buildEstablished, buildStandard, UNUSED_STANDARD_TIMING, type SizeAndRate } from './listed-timings';

/** What `buildEdid` writes. A parsed `Edid` is one too. */
export interface EdidDescription extends Partial<
  Pick<
    Edid,
    | 'productCode'
    | 'serialNumber'
    | 'year'
    | 'widthCm'
    | 'heightCm'
    | 'rangeLimits'
    | 'vics'
    | 'nativeVics'
    | 'ycbcr420Vics'
    | 'ycbcr420AlsoVics'
    | 'transferFunctions'
    | 'formats'
    | 'basicAudio'
    | 'audio'
    | 'speakers'
    | 'otherDataBlocks'
    | 'otherExtensions'
  >
> {
  readonly manufacturer: string;
  readonly name: string | null;
  readonly detailedTimings: Edid['detailedTimings'];
  readonly establishedTimings?: readonly SizeAndRate[];
  readonly standardTimings?: readonly SizeAndRate[];
  readonly hdmiBlock?: Partial<HdmiVendorBlock> | null;
  readonly forumBlock?: Partial<ForumBlock> | null;
}

const BASE_DESCRIPTORS = 4;
const STANDARD_TIMINGS = 8;
const MAX_PAYLOAD_BYTES = 31;
const TEXT_BYTES = 13;
const CTA_CONTENT_BYTES = BLOCK_BYTES - CTA_HEADER_BYTES - 1;
/** All that one block map can list. */
const MAX_MAPPED_EXTENSIONS = 126;
const SRGB_CHROMATICITY = [0xee, 0x91, 0xa3, 0x54, 0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54];
const GAMMA_2_2 = 120;
/** An RGB display in sRGB, whose first detailed timing is the preferred one. */
const FEATURES = 0x0e;

function displayDescriptor(tag: number, content: readonly number[]): number[] {
  return [0, 0, 0, tag, 0, ...content, ...Array<number>(TEXT_BYTES - content.length).fill(0)];
}

function textBytes(text: string): number[] {
  if (!/^[ -~]{0,13}$/.test(text)) throw new LabError('input', `the name "${text}" is not up to 13 ASCII characters`);
  return [...`${text}\n`.padEnd(TEXT_BYTES).slice(0, TEXT_BYTES)].map((letter) => letter.charCodeAt(0));
}

function rangeBytes(range: RangeLimits): number[] {
  const rates = [range.minFieldRateHz, range.maxFieldRateHz, range.minLineRateKHz, range.maxLineRateKHz];
  const limits = [...rates, range.maxPixelClockMHz / 10].map((limit) => Math.min(Math.ceil(limit), 255));
  return [...limits, 0, ...textBytes('').slice(0, 7)];
}

function baseBlock(description: EdidDescription, descriptors: number[][], extensionCount: number): Uint8Array {
  const { manufacturer, productCode = 0, serialNumber = 0, year = 2014, standardTimings = [] } = description;
  if (!/^[@-_]{3}$/.test(manufacturer)) {
    throw new LabError('input', `the manufacturer "${manufacturer}" is not three capital letters`);
  }
  if (standardTimings.length > STANDARD_TIMINGS) {
    throw new LabError('input', `${standardTimings.length} standard timings are more than ${STANDARD_TIMINGS}`);
  }
  const id = [...manufacturer].reduce((code, letter) => (code << 5) | (letter.charCodeAt(0) & 31), 0);
  return sealBlock([
    ...HEADER,
    ...[id >> 8, id, productCode, productCode >> 8, ...[0, 8, 16, 24].map((shift) => serialNumber >> shift)],
    ...[0, year - FIRST_YEAR, 1, 3],
    ...[0x80, description.widthCm ?? 0, description.heightCm ?? 0, GAMMA_2_2, FEATURES, ...SRGB_CHROMATICITY],
    ...buildEstablished(description.establishedTimings ?? []),
    ...Array.from({ length: STANDARD_TIMINGS }, (_, index) =>
      index in standardTimings ? buildStandard(standardTimings[index]) : UNUSED_STANDARD_TIMING,
    ).flat(),
    ...Array.from(
      { length: BASE_DESCRIPTORS },
      (_, n) => descriptors[n] ?? displayDescriptor(DESCRIPTOR_TAG.dummy, []),
    ).flat(),
    extensionCount,
  ]);
}

/** As many data blocks as `payload` needs, none of which splits an item. */
function dataBlocks(tag: number, payload: readonly number[], itemBytes = 1): number[][] {
  if (itemBytes > MAX_PAYLOAD_BYTES) {
    throw new LabError('input', `a data block of ${itemBytes} bytes is longer than ${MAX_PAYLOAD_BYTES}`);
  }
  const size = MAX_PAYLOAD_BYTES - (MAX_PAYLOAD_BYTES % itemBytes);
  return Array.from({ length: Math.ceil(payload.length / size) }, (_, index) => {
    const part = payload.slice(index * size, (index + 1) * size);
    return [(tag << 5) | part.length, ...part];
  });
}

/** A parsed EDID also has these among the blocks that it keeps as they came, and then those are the ones written. */
function hdmi2DataBlocks(description: EdidDescription): number[][] {
  const { vics = [], ycbcr420Vics = [], ycbcr420AlsoVics = [], transferFunctions = [], forumBlock } = description;
  const kept = (description.otherDataBlocks ?? []).map(({ hex }) => Uint8Array.from(fromHex(hex)));
  const isKept = (tag: number): boolean => kept.some((data) => data[0] >> 5 === DATA_TAG.extended && data[1] === tag);
  const extended = (tag: number, isWanted: boolean, bytes: readonly number[]): number[][] =>
    isWanted && !isKept(tag) ? dataBlocks(DATA_TAG.extended, [tag, ...bytes], 1 + bytes.length) : [];
  const map = Array.from({ length: Math.ceil(vics.length / 8) }, (_, byte) =>
    toFlags(ycbcr420AlsoVics, vics.slice(8 * byte, 8 * byte + 8)),
  );
  const hasForumBlock = isKept(EXTENDED_TAG.hdmiForumSink) || kept.some((data) => ouiOf(data) === HDMI_FORUM_OUI);
  return [
    ...dataBlocks(DATA_TAG.vendor, forumBlock && !hasForumBlock ? buildForumBlock(forumBlock) : []),
    ...extended(EXTENDED_TAG.ycbcr420Video, ycbcr420Vics.length > 0, ycbcr420Vics),
    ...extended(EXTENDED_TAG.ycbcr420Map, ycbcr420AlsoVics.length > 0, map),
    // The second byte offers static metadata of type 1, the only one.
    ...extended(EXTENDED_TAG.hdrStatic, transferFunctions.length > 0, [
      toFlags(transferFunctions, TRANSFER_FUNCTIONS),
      1,
    ]),
  ];
}

function ctaDataBlocks(description: EdidDescription): number[][] {
  const { vics = [], nativeVics = [], audio = [], speakers = [], hdmiBlock, otherDataBlocks = [] } = description;
  const vendor = hdmiBlock ? buildHdmiVendorBlock(hdmiBlock) : [];
  const codes = vics.map((vic) => (vic <= 64 && nativeVics.includes(vic) ? vic + 128 : vic));
  return [
    ...dataBlocks(DATA_TAG.video, codes),
    ...dataBlocks(DATA_TAG.audio, audio.flatMap(buildAudioDescriptor), AUDIO_DESCRIPTOR_BYTES),
    ...dataBlocks(DATA_TAG.speakers, speakers.length > 0 ? buildSpeakers(speakers) : []),
    ...dataBlocks(DATA_TAG.vendor, vendor, vendor.length || 1),
    ...hdmi2DataBlocks(description),
    // Byte 126 counts every extension here, so an override of it would be stale.
    ...otherDataBlocks.filter(({ name }) => name !== EXTENSION_OVERRIDE).map(({ hex }) => fromHex(hex)),
  ];
}

function ctaBlocks(description: EdidDescription, timings: number[][]): Uint8Array[] {
  const { formats = [], basicAudio } = description;
  const flags = formats.reduce((all, format) => all | flagOf(format), basicAudio ? CTA_FLAG.basicAudio : 0);
  const nativeTimings = 1;
  const data = ctaDataBlocks(description);
  const blocks = [];
  while (data.length + timings.length > 0 || (flags !== 0 && blocks.length === 0)) {
    const content: number[] = [];
    while (data.length > 0 && content.length + data[0].length <= CTA_CONTENT_BYTES)
      content.push(...data.splice(0, 1)[0]);
    const header = [
      EXTENSION_TAG.cta,
      3,
      CTA_HEADER_BYTES + content.length,
      CTA_FLAG.underscan | flags | nativeTimings,
    ];
    const fitting = timings.splice(0, Math.floor((CTA_CONTENT_BYTES - content.length) / DESCRIPTOR_BYTES));
    blocks.push(sealBlock([...header, ...content, ...fitting.flat()]));
  }
  return blocks;
}

/** Writes an EDID 1.3, as HDMI asks, with as many CTA extensions as it takes, and a block map if there are several. */
export function buildEdid(description: EdidDescription): Uint8Array {
  const { name, rangeLimits, widthCm = 0, heightCm = 0, otherExtensions = [] } = description;
  const timings = description.detailedTimings.map((timing) => buildDetailedTiming(timing, widthCm * 10, heightCm * 10));
  const texts = [
    ...(rangeLimits ? [displayDescriptor(DESCRIPTOR_TAG.rangeLimits, rangeBytes(rangeLimits))] : []),
    ...(name === null ? [] : [displayDescriptor(DESCRIPTOR_TAG.name, textBytes(name))]),
  ];
  const descriptors = [...timings.splice(0, BASE_DESCRIPTORS - texts.length), ...texts];
  const extensions = [...ctaBlocks(description, timings), ...otherExtensions.map(({ hex }) => sealBlock(fromHex(hex)))];
  if (extensions.length > MAX_MAPPED_EXTENSIONS) {
    throw new LabError('input', `${extensions.length} extensions are more than ${MAX_MAPPED_EXTENSIONS}`);
  }
  if (extensions.length > 1) extensions.unshift(sealBlock([EXTENSION_TAG.blockMap, ...extensions.map(([tag]) => tag)]));
  return joinBlocks([baseBlock(description, descriptors, extensions.length), ...extensions]);
}

/** The copy of an EDID that a display or repeater offers on one input. A wrong checksum stays as wrong as it was. */
export function withPhysicalAddress(edid: Uint8Array, address: number): Uint8Array {
  const copy = Uint8Array.from(edid);
  for (const block of piecesOf(copy, BLOCK_BYTES).filter(([tag]) => tag === EXTENSION_TAG.cta)) {
    for (const data of dataBlocksOf(block).filter((found) => ouiOf(found) === HDMI_OUI && found.length >= 6)) {
      block[BLOCK_BYTES - 1] += data[4] + data[5] - (address >> 8) - (address & 0xff);
      data.set([address >> 8, address & 0xff], 4);
    }
  }
  return copy;
}
