// A receiver is given all that the standard leaves a source free to do. If it fails, each freedom is tried alone.
import type { Wiring } from '@hdmi-lab/binding';
import { ratioValue } from '@hdmi-lab/ratios';
import { KeyError, readingOnly, resolveScenario } from '@hdmi-lab/scenario';
import { MAX_ISLAND_PACKETS } from '@hdmi-lab/tmds';
import { hTotalOf, pickTiming, vTotalOf, type VideoMode } from '@hdmi-lab/video';
import { sameEitherWay, type Attempt } from '../attempt';
import { I2S_WORD_BITS, playsOnOwnClock, soundPortsOf } from '../audio-format';
import type { Stimulus } from '../request';
import type { Session } from '../session';
import { hasClockRatio40, isScrambled, rasterOf, settle, type Settings } from '../settings';
import { checkSynthesis } from './check-synthesis';
import { listen } from './listen';
import { playbackSecondsOf } from './playback-judge';
import { runReceiver } from './run';

const DEFAULT_FRAMES = 2;

interface Freedom {
  readonly words: string;
  isTaken(scenario: Stimulus, mode: VideoMode, settings: Settings): boolean;
  without(scenario: Stimulus, mode: VideoMode): Stimulus;
}

const isHdmi = ({ source, sink }: Stimulus): boolean => String(source?.mode ?? sink?.mode).toLowerCase() !== 'dvi';
const withPositiveSyncs = (mode: VideoMode): VideoMode => ({ ...mode, hSyncPolarity: '+', vSyncPolarity: '+' });
const timingOf = (mode: VideoMode): object => ({
  ...pickTiming(mode),
  repetition: mode.repetition,
  pixelClockHz: ratioValue(mode.pixelClockHz),
});

const FREEDOMS: readonly Freedom[] = [
  {
    words: 'several packets in one data island, so that the AVI InfoFrame or a sample is not the first',
    isTaken: (scenario) => isHdmi(scenario) && scenario.source?.maxIslandPackets !== 1,
    without: (scenario) => ({ ...scenario, source: { ...scenario.source, maxIslandPackets: 1 } }),
  },
  {
    words: 'up to four samples in one audio sample packet',
    isTaken: ({ audio }) => !!audio && Number(audio.samplesPerPacket) > 1,
    without: (scenario) => ({ ...scenario, audio: { ...(scenario.audio || {}), samplesPerPacket: 1 } }),
  },
  {
    words: 'syncs of negative polarity',
    isTaken: (_, mode) => mode.hSyncPolarity === '-' || mode.vSyncPolarity === '-',
    without: (scenario, mode) => ({
      ...scenario,
      video: { ...scenario.video, mode: timingOf(withPositiveSyncs(mode)) },
    }),
  },
  {
    words: 'scrambling, which a source may use at any rate',
    isTaken: (_scenario, _mode, settings) => isScrambled(settings) && !hasClockRatio40(settings),
    without: (scenario) => ({ ...scenario, source: { ...scenario.source, scrambling: 'off' } }),
  },
];

/** Sound that is played on a clock of its own needs more frames than the picture, if those are short. */
function framesFor(wiring: Wiring, settings: Settings): number {
  const raster = rasterOf(settings) as VideoMode;
  const frameSeconds = (hTotalOf(raster) * vTotalOf(raster)) / settings.pixelHz;
  return Math.max(
    DEFAULT_FRAMES,
    playsOnOwnClock(wiring) ? 1 + Math.ceil(playbackSecondsOf(settings) / frameSeconds) : 0,
  );
}

function scenarioFor({ request: { stimulus }, main: { wiring } }: Session, settings: Settings): Stimulus {
  const { mode, format, scrambling, audioFormat, sampleRateHz } = settings;
  const ports = soundPortsOf(wiring, audioFormat);
  const channels = Math.max(2, ports?.count ?? 2);
  const bits = I2S_WORD_BITS.find((length) => length <= (ports?.channels.at(0)?.length ?? 24)) ?? 16;
  const isBursts = audioFormat === 'compressed' || audioFormat === 'hbr';
  const sound = {
    ...{ format: audioFormat, sampleRate: sampleRateHz, channels: isBursts ? 2 : channels },
    ...(audioFormat === 'pcm' && { bits }),
    ...(stimulus.audio || {}),
  };
  const mayFillPackets = sound.channels === 2 && audioFormat !== 'hbr' && !('pattern' in sound);
  const given = mode as VideoMode;
  return {
    frames: framesFor(wiring, settings),
    ...stimulus,
    video: {
      mode: given.vic > 0 ? given.vic : given.dmt > 0 ? `dmt${given.dmt}` : timingOf(given),
      format,
      ...stimulus.video,
    },
    audio: stimulus.audio !== false && isHdmi(stimulus) && { ...(mayFillPackets && { samplesPerPacket: 4 }), ...sound },
    source: {
      mode: isHdmi(stimulus) ? 'hdmi' : 'dvi',
      maxIslandPackets: MAX_ISLAND_PACKETS,
      ...(scrambling === 'on' && { scrambling }),
      ...stimulus.source,
    },
    sink: { ...((!ports || playsOnOwnClock(wiring)) && { audio: false }), ...stimulus.sink },
  };
}

/** What the user asked for may not go with a change, as deep color does not with DVI. */
function isPossible({ request: { files } }: Session, scenario: Stimulus): boolean {
  try {
    return !!resolveScenario(scenario, readingOnly(files));
  } catch (error) {
    if (error instanceof KeyError) return false;
    throw error;
  }
}

function passes({ report, log, locate }: Attempt, waive: readonly string[]): boolean {
  return (
    report.verdict === 'pass' &&
    log.findings(locate, waive).every(({ severity, waived }) => severity !== 'error' || waived)
  );
}

/** Many receivers give out active-high syncs whatever the wire has. */
async function runFitting(session: Session, settings: Settings, scenario: Stimulus): Promise<Attempt> {
  const attempt = await runReceiver(session, settings, scenario);
  const { timing } = attempt.report.sinks[0];
  const isHigh = timing?.hSyncPolarity === '+' && timing.vSyncPolarity === '+';
  const isSentHigh = settings.mode?.hSyncPolarity === '+' && settings.mode.vSyncPolarity === '+';
  if (!isHigh || isSentHigh || !attempt.log.has('loop.timing') || !settings.open.includes('syncs')) return attempt;
  const guess = [
    'the syncs come out active high, or else they are inverted by mistake',
    '`video.syncs` in a binding',
  ] as const;
  return runReceiver(
    session,
    settle(settings, { question: 'syncs', syncs: 'high', reason: 'Its syncs come out active high.', guess }),
    scenario,
  );
}

/** Verilator has no X, so a design that passes must pass with other values in place of unknown ones too. */
async function withUnknowns(session: Session, attempt: Attempt, scenario: Stimulus): Promise<Attempt> {
  const short = { ...scenario, frames: Math.min(DEFAULT_FRAMES, scenario.frames ?? DEFAULT_FRAMES) };
  const given = isPossible(session, short) ? short : scenario;
  for (const as of session.main.simulator.engine === 'ghdl' ? [] : (['ones', 'random'] as const)) {
    const other = await runReceiver(session, attempt.settings, given, as);
    attempt.log.check('design.unknown-value', other.report.characters);
    if (passes(other, session.request.waive)) continue;
    const [finding] = other.log.findings(other.locate, []);
    attempt.log.raise('design.unknown-value', finding?.first.character ?? 0, () => ({
      measured: `it passes if unknown values are zeros, and fails if they are ${as} (${finding?.measured ?? other.report.reason})`,
      expected: sameEitherWay(session.request),
    }));
    break;
  }
  return attempt;
}

export async function verifyReceiver(session: Session, settings: Settings): Promise<Attempt> {
  const { request, hooks, main } = session;
  const mode = settings.mode as VideoMode;
  const scenario = scenarioFor(session, settings);
  const remarks = session.reference ? await checkSynthesis(session, settings, scenario) : [];
  const first = await runFitting(session, settings, scenario);
  const pins = first.report.sinks[0].deviceFailure ? undefined : await listen(session, settings, scenario);
  const attempt = { ...first, pins, notes: [...remarks, ...first.notes] };
  const { log, report } = attempt;
  if (scenario.faults?.length || scenario.expect || report.sinks[0].deviceFailure) return attempt;
  log.check('receiver.intolerant');
  if (passes(attempt, request.waive)) return withUnknowns(session, attempt, scenario);

  hooks.onStep?.('it fails; trying plainer streams, to find out on what');
  const taken = FREEDOMS.filter((freedom) => freedom.isTaken(scenario, mode, settings));
  async function passesWithout(freedoms: readonly Freedom[], from = scenario): Promise<boolean> {
    const plainer = freedoms.reduce((rest, freedom) => freedom.without(rest, mode), from);
    const shown = plainer.video?.mode === from.video?.mode ? mode : withPositiveSyncs(mode);
    const scrambling = (plainer.source?.scrambling ?? 'auto') as Settings['scrambling'];
    return (
      isPossible(session, plainer) &&
      passes(await runFitting(session, { ...settings, mode: shown, scrambling }, plainer), request.waive)
    );
  }
  if (taken.length > 0 && (await passesWithout(taken))) {
    const culprits: Freedom[] = [];
    for (const freedom of taken)
      if (!(await passesWithout(taken.filter((other) => other !== freedom)))) culprits.push(freedom);
    const measured = `it does not allow for ${(culprits.length > 0 ? culprits : taken).map(({ words }) => words).join(culprits.length > 0 ? ', nor for ' : ', together with ')}`;
    log.raise('receiver.intolerant', 0, () => ({
      measured,
      expected: 'the same result as without that, where it passes',
    }));
    return attempt;
  }

  const notes = [...attempt.notes];
  const asDvi = { ...scenario, audio: false as const, source: { mode: 'dvi' } };
  const { matched, sent } = report.sinks[0].check?.frames ?? {};
  if (matched === sent) return attempt;
  if (isHdmi(scenario) && (await passesWithout([], asDvi)))
    notes.push('It passes on DVI, which has no guard bands or data islands. If it is meant for DVI alone, add --dvi.');
  else if (!isScrambled(settings) && main.wiring.index.signals.some(({ name }) => /scrambl/i.test(name)))
    notes.push('It was given a plain link. If it takes only a scrambled one, add --scrambling on.');
  else if (report.sinks[0].frameCount === 0 && main.wiring.laneBits > 1 && !main.wiring.link.bitOrder)
    notes.push(
      'Its words were given with bit 0 first on the wire. If it takes bit 9 first, add --bit-order msb-first.',
    );
  return { ...attempt, notes };
}
