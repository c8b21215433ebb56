export { fillCharactersOf } from './audio-encoder';
export {
  GUIDE_ISLAND_PACKETS,
  SCRAMBLING_CHOICES,
  scramblesAt,
  type ScramblingChoice,
  type SourceAudio,
  type SourceDefects,
  type SourceSettings,
} from './settings';
export { Scrambler } from './scrambler';
export { Transmitter } from './transmitter';
export { LOOKAHEAD_CHARACTERS, packetsPerWindow } from './window';
