export { readCodedFile, readSpdifFile, streamOfBursts, type CodedStream } from './coded-files';
export {
  BURST_CODES,
  BurstReader,
  burstRoomBytes,
  burstTypeOf,
  packBurst,
  type Burst,
  type BurstHeader,
} from './iec61937';
