import type { SinkSettings } from '@hdmi-lab/sink';
import type { ParameterKeys, SinkSection } from '../schema/cores';
import { refuse, type NodeContext } from './context';

export type Parameters = Required<ParameterKeys>;

/** Fills in the guide's parameters, and holds them to its dependencies. */
export function resolveParameters(
  keys: ParameterKeys,
  context: Pick<NodeContext, 'path'>,
  section: string,
): Parameters {
  const { symbolsPerClock, auxiliary, deepColor = auxiliary, audio = auxiliary, eightChannels = audio } = keys;
  if (deepColor && !auxiliary) refuse(context, [section, 'deepColor'], 'Deep color needs `auxiliary`');
  if (audio && !auxiliary) refuse(context, [section, 'audio'], 'Audio needs `auxiliary`');
  if (eightChannels && !audio) refuse(context, [section, 'eightChannels'], 'Eight channels need `audio`');
  return { symbolsPerClock, auxiliary, deepColor, audio, eightChannels };
}

export interface SinkSetup {
  readonly settings: SinkSettings;
  readonly waive: readonly string[];
  readonly audioFifoSamples: number;
}

export function resolveSink(sink: SinkSection, context: Pick<NodeContext, 'path'>): SinkSetup {
  const { bchCorrection, deskewCharacters, waive, audioFifoSamples } = sink;
  const parameters = resolveParameters(sink, context, 'sink');
  const dviOnly = sink.mode === 'dvi';
  return {
    settings: { ...parameters, audio: parameters.audio && !dviOnly, dviOnly, bchCorrection, deskewCharacters },
    waive,
    audioFifoSamples,
  };
}
