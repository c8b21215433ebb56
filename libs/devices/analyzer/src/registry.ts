import { audioRate } from './checks/audio-rate';
import { coding } from './checks/coding';
import { compressedAudio } from './checks/compressed-audio';
import { control } from './checks/control';
import { darkness } from './checks/darkness';
import { edid } from './checks/edid';
import { generalControl } from './checks/general-control';
import { hdcp } from './checks/hdcp';
import { iec60958 } from './checks/iec60958';
import { infoFrames } from './checks/infoframes';
import { inversion } from './checks/inversion';
import { laterInfoFrames } from './checks/later-infoframes';
import { link } from './checks/link';
import { packetValues } from './checks/packet-values';
import { packets } from './checks/packets';
import { periods } from './checks/periods';
import { picture } from './checks/picture';
import { raster } from './checks/raster';
import { pins } from './checks/pins';
import { repairs } from './checks/repairs';
import { scdc } from './checks/scdc';
import { scrambling } from './checks/scrambling';
import { secondLink } from './checks/second-link';
import { sideband } from './checks/sideband';
import { silence } from './checks/silence';
import { syncWiring } from './checks/sync-wiring';
import { timing } from './checks/timing';
import { vic } from './checks/vic';
import type { Check, Rule } from './rule';

export const CHECKS: readonly Check[] = [
  link,
  scrambling,
  scdc,
  coding,
  inversion,
  repairs,
  secondLink,
  control,
  periods,
  timing,
  syncWiring,
  raster,
  vic,
  picture,
  packets,
  packetValues,
  infoFrames,
  laterInfoFrames,
  generalControl,
  darkness,
  audioRate,
  iec60958,
  compressedAudio,
  silence,
  hdcp,
  edid,
  sideband,
  pins,
];

export const RULES: Readonly<Record<string, Rule>> = Object.freeze(
  Object.assign({}, ...CHECKS.map((check) => check.rules)),
);
