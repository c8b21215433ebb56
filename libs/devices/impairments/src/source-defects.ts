import type { Packet } from '@hdmi-lab/packets';
import type { SourceDefects } from '@hdmi-lab/source';
import { PERIOD_CODES, type SymbolBatch } from '@hdmi-lab/streams';
import type { ActiveFault } from './active-fault';
import { Channel } from './channel';
import type { Effect } from './fault';

/** Makes a transmitter act out the faults of site `tx`. */
export function sourceDefectsOf(faults: readonly ActiveFault[]): SourceDefects {
  const onPackets = faults.filter(({ effect }) => effect.onPacket);
  const onControl = faults.filter(({ effect }) => effect.idleCharacters);
  const onWire = faults.filter(({ effect }) => effect.onWire);
  for (const fault of faults) fault.periodsIn = () => 1 << PERIOD_CODES[fault.effect.onPacket ? 'packet' : 'control'];

  const firstOpen = (hook: keyof Effect, character: number): Effect | undefined =>
    faults.find(({ effect, schedule }) => effect[hook] && schedule.isOpen(character))?.effect;
  let plain: SymbolBatch;
  const editor = new Channel(
    [],
    ({ links, startCharacter }) => plain.links[0].set(links[0], startCharacter - plain.startCharacter),
    onWire,
  );
  const editPacket = (original: Packet, character: number): readonly Packet[] =>
    onPackets.reduce<readonly Packet[]>(
      (packets, { schedule, effect }) =>
        packets.flatMap((packet) => (schedule.isOpen(character) && effect.onPacket?.(packet, character)) || [packet]),
      [original],
    );
  const idleCharacters = (character: number): number | undefined =>
    onControl.find(({ schedule }) => schedule.isOpen(character))?.effect.idleCharacters?.(character);
  return {
    editPacket: onPackets.length > 0 ? editPacket : undefined,
    editPlain: onWire.length > 0 ? (batch) => editor.push((plain = batch)) : undefined,
    unscrambledRuns: (character) => firstOpen('unscrambledRuns', character)?.unscrambledRuns?.(character),
    scramblerSeeds: (character) => firstOpen('scramblerSeeds', character)?.scramblerSeeds?.(character),
    idleCharacters: onControl.length > 0 ? idleCharacters : undefined,
  };
}
