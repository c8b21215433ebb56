export { bchParity, correctPacket, createPacket, damagedBlocks, sealPacket } from './bch';
export {
  BODY_BYTES,
  bodyOf,
  bodyOffset,
  PACKET_BYTES,
  PACKET_TYPES,
  packetTypeName,
  subpacketOffset,
  SUBPACKETS,
  type Packet,
  type PacketTypeName,
} from './packet';
