// The job that the flags of `verify` describe. Flags go over the binding, and that over the scenario.
import { dirname, resolve } from 'node:path';
import { LabError } from '@hdmi-lab/errors';
import type { Job } from '@hdmi-lab/dataflow';
import { gatherDesign, parseAssignment, rebaseBinding, type WrittenBinding } from '@hdmi-lab/design';
import { KeyError, readDocument, readingFrom, type Document } from '@hdmi-lab/scenario';
import { builtInEdid } from '@hdmi-lab/sideband';
import { checkStimulus, withinDesign } from '@hdmi-lab/verify';

type Lists = 'fileList' | 'include' | 'define' | 'undefine' | 'parameter' | 'clock' | 'set' | 'lanes' | 'waive';
type Formats = 'mode' | 'pixelFormat' | 'stereo' | 'scrambling' | 'audioFormat';
type Texts = 'top' | 'work' | 'std' | 'bind' | 'bitOrder' | 'edid' | 'scenario' | Formats;

export interface VerifyFlags
  extends
    Partial<Record<Lists, readonly string[]>>,
    Partial<Record<Texts, string>>,
    Partial<Record<'frames' | 'seed' | 'depth' | 'sampleRate', number>> {
  readonly out?: string;
  readonly synthesize?: boolean;
  readonly dvi?: boolean;
}

export interface VerifyJob {
  readonly job: Job;
  /** What the user said of the design, in files and flags. */
  readonly binding: WrittenBinding;
  /** Gives a complaint about a key the place at which the user wrote it. */
  locate(error: unknown): unknown;
}

type Mapping = Record<string, unknown>;
const isMapping = (value: unknown): value is Mapping =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const JOINED_LISTS = ['sources', 'lists', 'includes', 'waive'];

function merged(under: unknown, over: unknown, key = ''): unknown {
  if (over === undefined) return under;
  if (JOINED_LISTS.includes(key)) return [under ?? [], over].flat();
  if (!isMapping(over) || (under !== undefined && !isMapping(under))) return over;
  const keys = [...new Set([...Object.keys(under ?? {}), ...Object.keys(over)])];
  return Object.fromEntries(keys.map((inner) => [inner, merged(under?.[inner], over[inner], inner)]));
}

/** Without the flags that were not given, and the sections that they leave empty. In a file, an empty one has a meaning. */
function given(flags: unknown): unknown {
  if (!isMapping(flags)) return flags;
  const entries = Object.entries(flags)
    .map(([key, value]) => [key, given(value)])
    .filter(([, value]) => value !== undefined);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function bindingOfFlags(sources: readonly string[], flags: VerifyFlags): Mapping {
  const pairs = (list: readonly string[] = []): Mapping => Object.fromEntries(list.map(parseAssignment));
  const removed = Object.fromEntries((flags.undefine ?? []).map((name) => [name, false]));
  return {
    ...{
      top: flags.top,
      sources: sources.length > 0 ? sources : undefined,
      lists: flags.fileList,
      includes: flags.include,
    },
    ...{ defines: { ...pairs(flags.define), ...removed }, parameters: pairs(flags.parameter) },
    ...{ library: flags.work, standard: flags.std, synthesize: flags.synthesize },
    ...{ clocks: pairs(flags.clock), set: pairs(flags.set), link: { lanes: flags.lanes, bitOrder: flags.bitOrder } },
  };
}

function stimulusOfFlags({
  frames,
  seed,
  mode,
  pixelFormat,
  depth,
  stereo,
  scrambling,
  audioFormat,
  sampleRate,
  dvi,
  edid,
  waive,
}: VerifyFlags): Mapping {
  return {
    ...{ frames, seed, video: { mode, format: pixelFormat, depth, stereo } },
    audio: { format: audioFormat, sampleRate },
    source: { scrambling },
    sink: {
      mode: dvi ? 'dvi' : undefined,
      waive,
      edid: edid === undefined || builtInEdid(edid) ? edid : resolve(edid),
    },
  };
}

export function loadVerifyJob(sources: readonly string[], flags: VerifyFlags): VerifyJob {
  const [scenarioFile, bindingFile] = [flags.scenario, flags.bind].map((path) =>
    path === undefined ? undefined : readDocument(path),
  );
  const flagged = { ...stimulusOfFlags(flags), design: bindingOfFlags(sources, flags) };

  function locate(error: unknown): unknown {
    if (!(error instanceof KeyError)) return error;
    const has = (data: unknown, path: KeyError['path']): boolean =>
      path.slice(0, 3).reduce((part, key) => (part as Mapping | undefined)?.[key as string], data) !== undefined;
    const own = error.path[0] === 'design' ? new KeyError(error.path.slice(1), error.reason) : error;
    const places: [Document | undefined, KeyError][] = has(flagged, error.path)
      ? []
      : [
          [own === error ? undefined : bindingFile, own],
          [scenarioFile, error],
        ];
    const [document, located] = places.find(([file, { path }]) => file && has(file.data, path.slice(0, 1))) ?? [];
    try {
      return (
        document?.locating(() => {
          throw located;
        }) ?? own
      );
    } catch (placed) {
      return placed;
    }
  }

  try {
    const written = scenarioFile?.data ?? {};
    if (!isMapping(written)) throw new LabError('input', `${flags.scenario}: a scenario has keys and values`);
    const folder = dirname(flags.scenario ?? '.');
    const inScenario = withinDesign(() => rebaseBinding(written.design ?? {}, folder));
    const inFile = bindingFile?.locating(() => rebaseBinding(bindingFile.data, dirname(flags.bind ?? '.')));
    const scenario = merged({ ...written, design: merged(inScenario, inFile) }, given(flagged)) as Mapping;
    const binding = scenario.design as WrittenBinding;
    if (!binding.sources && !binding.lists)
      throw new LabError(
        'input',
        'name the Verilog or VHDL files of the design, as in: hdmi-lab verify rtl/*.sv --top hdmi',
      );
    const { binding: design, files } = withinDesign(() => gatherDesign(binding, '.'));
    checkStimulus(scenario, readingFrom(folder, files));
    return { job: { scenario: { ...scenario, design }, files, artifacts: flags.out !== undefined }, binding, locate };
  } catch (error) {
    throw locate(error);
  }
}
