import { LabError } from '@hdmi-lab/errors';
import { loadEdids, writeUserFile } from '@hdmi-lab/scenario';
import {
  formatEdidFile,
  listedModes,
  modesIn420,
  negotiate,
  parseEdid,
  type Edid,
  type Negotiated,
} from '@hdmi-lab/sideband';
import { printResult } from '../output';

interface EdidOptions {
  readonly display?: number;
  readonly output?: string;
  readonly json?: boolean;
}

interface EdidResult extends Edid {
  readonly formatVersion: 1;
  readonly modes: readonly string[];
  readonly negotiated: { readonly mode: string; readonly reasons: readonly string[] };
  /** What a source with `scrambling: auto` chooses, for a sink that has anything of HDMI 2.0. */
  readonly negotiatedHdmi2: EdidResult['negotiated'] | null;
}

const LABEL_COLUMNS = 14;
const LINE_COLUMNS = 100;

function wrapped(items: readonly (string | number)[]): string[] {
  return items.join(', ').match(new RegExp(`\\S.{0,${LINE_COLUMNS - LABEL_COLUMNS - 1}}(?= |$)`, 'g')) ?? [];
}

function hdmiRows({ hdmiBlock: block, maxCharacterRateMHz }: Edid): Record<string, readonly string[]> {
  if (!block) return { Link: ['DVI (no HDMI vendor block)'] };
  const ms = (value: number | null): string => (value === null ? 'unknown' : `${value} ms`);
  const latencies = Object.entries({ '': block.latency, 'interlaced: ': block.interlacedLatency });
  const { structures = [], entries = [] } = block.stereo3d ?? {};
  const deepFormats = block.deepColorYcbcr444 ? 'rgb and ycbcr444' : 'rgb';
  return {
    Link: [`HDMI, physical address ${block.physicalAddress}${block.dualLinkDvi ? ', dual-link DVI' : ''}`],
    'TMDS clock': [
      block.maxTmdsClockMHz === null ? 'no limit stated' : `up to ${block.maxTmdsClockMHz} MHz`,
      ...(maxCharacterRateMHz === null ? [] : [`up to ${maxCharacterRateMHz} MHz as HDMI 2.x`]),
    ],
    'Deep color': block.deepColorBits.length > 0 ? [`${block.deepColorBits.join(', ')} bits in ${deepFormats}`] : [],
    Latency: latencies.flatMap(([kind, of]) => (of ? `${kind}video ${ms(of.videoMs)}, audio ${ms(of.audioMs)}` : [])),
    '3D': block.stereo3d
      ? wrapped([...new Set(['the mandatory formats', ...structures, ...entries.map(({ structure }) => structure)])])
      : [],
  };
}

function hdmi2Rows(edid: EdidResult): Record<string, readonly string[]> {
  const { scdc, readRequest, scramblesSlowLinks, deepColor420Bits = [] } = edid.forumBlock ?? {};
  const offers = { SCDC: scdc, 'read requests': readRequest, 'scrambling at 340 MHz and below': scramblesSlowLinks };
  const depths = deepColor420Bits.length > 0 ? [`also at ${deepColor420Bits.join(', ')} bits`] : [];
  return {
    'HDMI 2.0': wrapped(Object.entries(offers).flatMap(([name, isOffered]) => (isOffered ? name : []))),
    '4:2:0': [...wrapped([...new Set(modesIn420(edid).map(({ mode }) => mode.name))]), ...depths],
    HDR: wrapped(edid.transferFunctions),
  };
}

function describe(edid: EdidResult): string {
  const { rangeLimits: range } = edid;
  const audio = edid.audio.map(({ format, channels, sampleRates, bits }) => {
    const rates = `${sampleRates.map((rate) => rate / 1000).join('/')} kHz`;
    return `${format}: ${channels} channels, ${rates}${bits.length > 0 ? `, ${bits.join('/')} bits` : ''}`;
  });
  const rows: Record<string, readonly string[]> = {
    Display: [`${edid.manufacturer} ${edid.name ?? '(no name)'}, product ${edid.productCode}, ${edid.year}`],
    Blocks: [`EDID ${edid.version}: ${edid.blocks.join(', ')}`],
    ...hdmiRows(edid),
    Formats: wrapped(edid.formats),
    Modes: wrapped(edid.modes),
    ...hdmi2Rows(edid),
    VICs: wrapped(edid.vics),
    Range: range
      ? wrapped([
          `${range.minFieldRateHz}-${range.maxFieldRateHz} Hz`,
          `${range.minLineRateKHz}-${range.maxLineRateKHz} kHz`,
          `up to ${range.maxPixelClockMHz} MHz`,
        ])
      : [],
    Audio: audio.length > 0 ? audio : [edid.basicAudio ? 'basic audio' : 'none'],
    Speakers: wrapped(edid.speakers),
    'Other blocks': wrapped([...edid.otherDataBlocks, ...edid.otherExtensions].map(({ name }) => name)),
    'mode: auto': edid.negotiated.reasons,
    'as HDMI 2.0': edid.negotiatedHdmi2?.reasons ?? [],
    Warnings: edid.warnings.map(({ block, message }) => `block ${block}: ${message}`),
  };
  return Object.entries(rows)
    .flatMap(([label, lines]) => lines.map((line, index) => (index === 0 ? label : '').padEnd(LABEL_COLUMNS) + line))
    .join('\n');
}

export function decodeEdid(file: string, options: EdidOptions): void {
  const edids = loadEdids(file);
  const bytes = edids[(options.display ?? 1) - 1];
  if (!bytes) throw new LabError('input', `${file}: holds ${edids.length} EDID(s), so no display ${options.display}`);
  if (edids.length > 1 && options.display === undefined) {
    console.error(`${file} holds ${edids.length} EDIDs. This is the first; --display chooses another.`);
  }
  if (options.output !== undefined) writeUserFile(options.output, formatEdidFile(bytes, options.output));

  const edid = parseEdid(bytes);
  const named = ({ mode, ...choices }: Negotiated): EdidResult['negotiated'] => ({ mode: mode.name, ...choices });
  const namedBySize = [...edid.standardTimings, ...edid.establishedTimings].filter(({ dmt }) => dmt === 0);
  const modes = new Set([
    ...listedModes(edid).map((listed) => listed.mode.name),
    ...namedBySize.map(({ width, height, rateHz }) => `${width}x${height}p${rateHz}`),
  ]);
  const negotiated = named(negotiate(edid));
  const isHdmi2 = edid.forumBlock !== null || modesIn420(edid).length > 0;
  const negotiatedHdmi2 = isHdmi2 ? named(negotiate(edid, { scrambling: 'auto' })) : null;
  printResult<EdidResult>(
    { formatVersion: 1, ...edid, modes: [...modes], negotiated, negotiatedHdmi2 },
    options,
    describe,
  );
}
