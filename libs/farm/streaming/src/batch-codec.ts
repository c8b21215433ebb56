// Between the stages' messages and batches.proto. A field that a message gains does not compile until it is here.
import { PACKET_BYTES } from '@hdmi-lab/packets';
import type { wire } from '@hdmi-lab/proto';
import type { AudioBatch, AudioSamples, FormatChange, Message, TimedPacket } from '@hdmi-lab/streams';
import { bytesAt, type PutBulk } from './frames';

/** With optional fields as required ones, at any depth. */
type Complete<T> = T extends ArrayBufferView | string | undefined
  ? T
  : { [Key in keyof Required<T>]: Complete<T[Key]> };

export function encodeBatch(message: Message, put: PutBulk): wire.Batch {
  switch (message.kind) {
    case 'symbols': {
      const links = message.links.map((link) => put(link) ?? { offset: 0, length: 0 });
      return { body: { $case: 'symbols', value: { ...message, links, periods: put(message.periods) } } };
    }
    case 'format':
      return { body: { $case: 'format', value: message } };
    case 'media': {
      const arrays = { runs: put(message.runs), pixels: put(message.pixels), audio: encodeAudio(message.audio, put) };
      const summary = message.summary && { ...message.summary, frames: encodeFrames(message.summary.frames, put) };
      const value = { ...message, ...arrays, ...encodePackets(message.packets, put), summary };
      return { body: { $case: 'media', value } };
    }
    case 'audio': {
      const value = { ...message, audio: encodeAudio(message.audio, put), acr: [...message.acr] };
      return { body: { $case: 'audio', value } };
    }
    case 'sent': {
      const frames = encodeFrames(message.frames, put);
      return { body: { $case: 'sent', value: { ...message, frames, audio: encodeAudio(message.audio, put) } } };
    }
  }
}

/** The message's arrays are views of `bulk`. */
export function decodeBatch(batch: wire.Batch, bulk: Uint8Array): Complete<Message> {
  const { $case: kind, value } = present(batch.body);
  switch (kind) {
    case 'symbols':
      return {
        kind,
        ...value,
        clockHz: present(value.clockHz),
        links: value.links.map((link) => words(bulk, link)),
        periods: doubles(bulk, value.periods),
      };
    case 'format': {
      // The frame's CRC vouches that these strings and numbers are those of a FormatChange.
      const narrowed = value as Pick<FormatChange, 'mode' | 'packingDepth'>;
      const encoding = present(value.encoding);
      const names = encoding as Pick<FormatChange['encoding'], 'format' | 'colorimetry' | 'range'>;
      return { kind, ...value, ...narrowed, clockHz: present(value.clockHz), encoding: { ...encoding, ...names } };
    }
    case 'media': {
      const { packetCharacters, packets, summary, ...rest } = value;
      // A transmitter keeps the packets that it has yet to send.
      const packetBytes = bytesAt(bulk, packets).slice();
      return {
        kind,
        ...rest,
        runs: doubles(bulk, value.runs),
        pixels: bytesAt(bulk, value.pixels),
        audio: decodeAudio(value.audio, bulk),
        packets: Array.from(doubles(bulk, packetCharacters), (character, index) => ({
          character,
          packet: packetBytes.subarray(index * PACKET_BYTES, (index + 1) * PACKET_BYTES),
        })),
        summary: summary && { openCharacter: summary.openCharacter, frames: decodeFrames(summary.frames, bulk) },
      };
    }
    case 'audio': {
      const { carriage } = value as Pick<AudioBatch, 'carriage'>;
      return { kind, ...value, carriage, clockHz: present(value.clockHz), audio: decodeAudio(value.audio, bulk) };
    }
    case 'sent': {
      const frames = decodeFrames(value.frames, bulk);
      return { kind, ...value, frames, audio: decodeAudio(value.audio, bulk) };
    }
  }
}

function encodeFrames<Frame extends { lineHashes: Uint32Array }>(
  frames: readonly Frame[],
  put: PutBulk,
): (Omit<Frame, 'lineHashes'> & { lineHashes: wire.Span | undefined })[] {
  return frames.map((frame) => ({ ...frame, lineHashes: put(frame.lineHashes) }));
}

function decodeFrames<Frame extends { lineHashes: wire.Span | undefined }>(
  frames: readonly Frame[],
  bulk: Uint8Array,
): (Omit<Frame, 'lineHashes'> & { lineHashes: Uint32Array })[] {
  return frames.map((frame) => ({ ...frame, lineHashes: words(bulk, frame.lineHashes) }));
}

function encodeAudio(audio: AudioSamples, put: PutBulk): wire.AudioSamples | undefined {
  return audio.characters.length === 0 ? undefined : { characters: put(audio.characters), words: put(audio.words) };
}

function decodeAudio(audio: wire.AudioSamples | undefined, bulk: Uint8Array): Complete<AudioSamples> {
  return { characters: doubles(bulk, audio?.characters), words: words(bulk, audio?.words) };
}

function encodePackets(
  packets: readonly TimedPacket[],
  put: PutBulk,
): Pick<wire.MediaBatch, 'packetCharacters' | 'packets'> {
  if (packets.length === 0) return { packetCharacters: undefined, packets: undefined };
  const characters = new Float64Array(packets.length);
  const bytes = new Uint8Array(packets.length * PACKET_BYTES);
  packets.forEach(({ character, packet }, index) => {
    characters[index] = character;
    bytes.set(packet, index * PACKET_BYTES);
  });
  return { packetCharacters: put(characters), packets: put(bytes) };
}

function words(bulk: Uint8Array, span: wire.Span | undefined): Uint32Array {
  const { buffer, byteOffset, length } = bytesAt(bulk, span);
  return new Uint32Array(buffer, byteOffset, length / Uint32Array.BYTES_PER_ELEMENT);
}

function doubles(bulk: Uint8Array, span: wire.Span | undefined): Float64Array {
  const { buffer, byteOffset, length } = bytesAt(bulk, span);
  return new Float64Array(buffer, byteOffset, length / Float64Array.BYTES_PER_ELEMENT);
}

function present<T>(field: T | undefined): T {
  if (field === undefined) throw new Error('a batch lacks a field that it must have');
  return field;
}
