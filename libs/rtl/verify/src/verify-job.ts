import { question } from '@hdmi-lab/binding';
import type { Job } from '@hdmi-lab/dataflow';
import type { Attempt } from './attempt';
import { withClockFirst } from './clock-first';
import { verifyReceiver } from './receiver/verify-receiver';
import { reportOf, type DesignReport } from './report';
import { requestOf } from './request';
import { Session, type VerifyHooks } from './session';
import { startingSettings, type Settings } from './settings';
import { verifyTransmitter } from './transmitter/verify-transmitter';
import { saveWaveforms } from './waveforms';

const TIMED_RULES = ['ddc.timing', 'cec.bit-timing', 'cec.signal-free', 'cec.collision'];

/** Wrong times on DDC or CEC say nothing of a design while the lab has guessed the rate of a clock that may count them. */
function askForBusClock({ main, request }: Session, { pins }: Attempt): void {
  const guessed = main.wiring.clocks.filter(({ isGuessed }) => isGuessed).map(({ reference }) => reference);
  const finding = pins?.findings.find(({ rule }) => TIMED_RULES.includes(rule) && !request.waive.includes(rule));
  if (!finding || guessed.length === 0) return;
  throw question(
    `${finding.rule} is broken at a guessed clock rate (${finding.message}). At what rate does each of these run?`,
    guessed,
    `Say it as in --clock ${guessed[0]}=50MHz, or --clock ${guessed[0]}=pixel.`,
  );
}

async function conclude(session: Session, attempt: Attempt): Promise<DesignReport> {
  askForBusClock(session, attempt);
  const report = reportOf(session, attempt);
  for (const [name, bytes] of attempt.artifacts) session.hooks.onArtifact?.(name, bytes);
  return {
    ...report,
    device: { ...report.device, waveforms: await saveWaveforms(session, attempt, report.sinks[0].findings) },
  };
}

function attemptOn(session: Session, guesses: Settings['guesses'] = []): Promise<Attempt> {
  const { wiring, simulator } = session.main;
  const settings = startingSettings(session.request, wiring, simulator.description);
  return (wiring.role === 'receiver' ? verifyReceiver : verifyTransmitter)(session, { ...settings, guesses });
}

/**
 * Builds and runs the design that a job's scenario names. That runs the job's own code on this machine, so a host that
 * takes jobs from others must have its operator's leave.
 */
export async function verifyJob(job: Job, hooks: VerifyHooks = {}): Promise<DesignReport> {
  const session = await Session.open(requestOf(job), job.artifacts ? hooks : { ...hooks, onArtifact: undefined });
  let second: Session | undefined;
  try {
    const attempt = await attemptOn(session);
    const turned = withClockFirst(session, attempt);
    if (turned) {
      second = await Session.open(turned.request, { ...session.hooks, onWiring: undefined });
      const again = await attemptOn(second, turned.guesses);
      if (!again.log.has('pins.clock') && !again.log.has('design.no-link')) {
        hooks.onWiring?.(second.main.wiring);
        return await conclude(second, again);
      }
    }
    return await conclude(session, attempt);
  } finally {
    session.close();
    second?.close();
  }
}
