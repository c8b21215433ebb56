// One run of a receiver: our source, through the scenario's faults, into the design.
import type { StreamPosition } from '@hdmi-lab/analyzer';
import { plural } from '@hdmi-lab/phrasing';
import { LocalRun, stageId, type Stage } from '@hdmi-lab/dataflow';
import type { Statement } from '@hdmi-lab/harness';
import { createPlanner, type StageMakers } from '@hdmi-lab/pipeline';
import type { UnknownsAs } from '@hdmi-lab/simulators';
import * as stages from '@hdmi-lab/stages';
import { MAX_BATCH_CHARACTERS } from '@hdmi-lab/streams';
import { raiseEnding, type Attempt } from '../attempt';
import { playsOnOwnClock, soundPortsOf } from '../audio-format';
import { judgeFormat } from '../judge-format';
import { LoopLog } from '../loop-log';
import { receiverProgram } from '../program/receiver';
import type { Stimulus } from '../request';
import type { Session } from '../session';
import { linkDepthOf, tmdsHzOf, type Settings } from '../settings';
import { openDevice, type DesignDevice } from './design-device';
import { LockWatch } from './lock-watch';
import { PacketJudge } from './packet-judge';
import { PlaybackJudge } from './playback-judge';
import { SINK, wireOf } from './wire';

/** How far the design is fed ahead of the stage that judges it: more than one step of the source can add. */
const LEAD_CHARACTERS = MAX_BATCH_CHARACTERS;
/** Faults that a cable has from the start, and that a receiver locks on. */
const STANDING_FAULTS = ['skew'];
/** These name frames of the run, which the streams before it need not have. */
const WITHOUT_TIMED = { avmute: undefined, packets: undefined };
/** How long a lock is waited for, unless a binding says. Either takes some seconds to a minute. */
const LOCK_CHARACTERS = { verilator: 1 << 21, ghdl: 1 << 17 };

interface Locking {
  readonly device: DesignDevice;
  readonly hasLock: boolean;
  /** Those that it was given before the run. */
  readonly frames: number;
}

export async function runReceiver(
  session: Session,
  settings: Settings,
  scenario: Stimulus,
  unknownsAs: UnknownsAs = 'zeros',
): Promise<Attempt> {
  const { request, main, hooks } = session;
  const { files, design } = request;
  const { lockFrames, startWithinMs } = design.binding;
  const log = new LoopLog();
  const artifacts: [string, Uint8Array][] = [];
  const faults = scenario.faults ?? [];
  const msOf = (characters: number): number => (1000 * characters) / tmdsHzOf(settings);
  const patienceMs = startWithinMs ?? msOf(LOCK_CHARACTERS[main.simulator.engine === 'ghdl' ? 'ghdl' : 'verilator']);

  /** Gives it ever longer streams until it shows the picture, since some aligners take many frames. */
  async function lock(more?: readonly Statement[]): Promise<Locking> {
    const device = await openDevice(session, main, settings, scenario, unknownsAs, more);
    const standing = faults.filter(({ type, at }) => STANDING_FAULTS.includes(String(type)) && at === undefined);
    let [given, hasLock] = [0, lockFrames === 0];
    while (!hasLock && !device.ending && msOf(device.skipped) < patienceMs) {
      if (given === lockFrames) hooks.onStep?.('waiting for the receiver to show the picture');
      const frames = Math.min(given, Math.ceil(given * (patienceMs / msOf(device.skipped) - 1))) || lockFrames;
      const watch = new LockWatch(linkDepthOf(settings));
      const job = {
        scenario: {
          ...scenario,
          source: { ...scenario.source, ...WITHOUT_TIMED },
          // What its FIFO kept of this stream would be played in the next.
          ...(playsOnOwnClock(main.wiring) && { audio: false }),
          expect: undefined,
          faults: standing,
          frames,
        },
        files,
      };
      for (const words of wireOf(job, (pixels) => watch.onSent(pixels))) {
        hooks.signal?.throwIfAborted();
        await device.feed(words);
        watch.onShown(device.skip());
      }
      [given, hasLock] = [given + frames, watch.hasLock];
    }
    return { device, hasLock, frames: given };
  }

  const { device, hasLock, frames } = await lock();
  const packets = faults.length === 0 ? new PacketJudge(main.wiring, device, log) : undefined;
  const ports = playsOnOwnClock(main.wiring) && scenario.audio && soundPortsOf(main.wiring, settings.audioFormat);
  const isUnbroken = faults.length === 0 && !scenario.source?.avmute && !(scenario.audio && scenario.audio.mute);
  if (ports && !isUnbroken)
    log.skip('loop.audio', 'sound on a clock of its own is not compared under faults or muting');
  const playback = ports && isUnbroken ? new PlaybackJudge(ports, settings, log) : undefined;
  let locate = (character: number): StreamPosition => ({ character, frame: -1, line: 0 });
  const observe: stages.ObserverFactory = (found) => {
    locate = found;
    return { onPacket: ({ start, packet }) => [packets, playback].forEach((judge) => judge?.onSent(start, packet)) };
  };
  const rx: StageMakers['rx'] = {
    ...stages,
    createRxStage: (options, context) =>
      stages.createDeviceRxStage('design', { ...options, observe }, context, () => device),
  };
  const makers = { tpg: stages, tx: stages, channel: stages, rx, 'audio-clock': stages, 'crc-check': stages };
  const job = { scenario, files, artifacts: hooks.onArtifact !== undefined };
  const run = new LocalRun(createPlanner(makers)(job), { onArtifact: (name, bytes) => artifacts.push([name, bytes]) });
  const stage = run.stages.get(stageId('rx', SINK)) as Stage;
  let [fed, hasMore] = [0, true];
  for (const words of wireOf({ scenario, files })) {
    hooks.signal?.throwIfAborted();
    await device.feed(words);
    fed += words.length;
    while (hasMore && stage.characters + LEAD_CHARACTERS < fed) hasMore = run.step();
    if (hasLock) packets?.judgeUntil(stage.characters);
    hooks.onProgress?.(run.fractionDone);
  }
  while (hasMore) hasMore = run.step();
  const report = run.finish();
  session.stopRuns();

  raiseEnding(log, device.ending, device.simulation.log, device.failure?.character ?? 0);
  log.check('receiver.no-picture');
  const waited = `${plural(frames, 'frame')} (${Number(msOf(device.skipped).toPrecision(2))} ms)`;
  const isBlind = !hasLock && !device.ending && report.sinks[0].frameCount === 0;
  if (isBlind)
    log.raise('receiver.no-picture', 0, () => ({
      measured: `no line that was sent came out in ${waited}`,
      expected: 'the picture, or else a longer `startWithinMs` in a binding if it is only slow to lock',
    }));
  if (!device.ending && !isBlind) packets?.finish(report.characters);
  if (!device.ending && !isBlind) playback?.finish(device.played);
  if (faults.length === 0) judgeFormat(report.sinks[0], session, settings, log);
  if (main.simulator.engine === 'ghdl') log.check('design.unknown-value', report.characters);
  if (device.unknown) {
    const evidence = { measured: 'a pixel or its syncs have bits that are U, X or Z', expected: 'only 0 and 1' };
    log.raise('design.unknown-value', device.unknown.character, () => evidence, device.unknown.count);
  }
  const notes = [
    ...(hasLock && frames > lockFrames
      ? [`It was given ${waited} before it showed the picture. Those are not judged.`]
      : []),
    ...(!hasLock && !isBlind && !device.ending
      ? [
          `Its picture was not right after ${waited} either. If it takes longer to lock, raise \`startWithinMs\` in a binding.`,
        ]
      : []),
  ];
  return {
    ...{ settings, report, log, artifacts, notes },
    locate: (character) => locate(character),
    timePsOf: (character) => device.startedPs + ((device.skipped + character) * 1e12) / tmdsHzOf(settings),
    async replay(more) {
      const { device: again } = await lock(more);
      for (const words of wireOf({ scenario, files })) await again.feed(words);
      await again.end();
      return receiverProgram(session.setupOf(main, settings), more);
    },
  };
}
