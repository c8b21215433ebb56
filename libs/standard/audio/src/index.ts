export { defaultAllocation, MAX_ALLOCATION, slotMaskOf, slotsOf } from './allocation';
export {
  AUDIO_B,
  AUDIO_C,
  AUDIO_FLAT,
  AUDIO_P,
  AUDIO_PCM,
  AUDIO_PRESENT,
  AUDIO_SLOTS,
  AUDIO_V,
  hasOddParity,
  pcmMaskOf,
  signedPcm,
} from './audio-word';
export {
  buildChannelStatus,
  parseChannelStatus,
  SAMPLE_BITS,
  SAMPLE_RATES_HZ,
  STATUS_BLOCK_FRAMES,
  type ChannelStatus,
} from './channel-status';
export {
  tickTimesOf,
  nRange,
  recommendedN,
  regeneratedRateHz,
  TICKS_PER_SAMPLE,
  type AudioClock,
} from './regeneration';
export { hasSubpacket, LAYOUT_BIT, readSubframe, writeSubpacket } from './sample-packet';
export {
  carriageOf,
  HBR_FRAMES_PER_PACKET,
  ONE_BIT_OVERSAMPLING,
  ONE_BIT_WORD_BITS,
  packetTypeOf,
  soundMaskOf,
  ticksPerSampleOf,
  type Carriage,
} from './carriage';
export { BiphaseDecoder, biphaseRuns, CELLS_PER_FRAME } from './biphase';
