import { CTL_ENCRYPTED, HDCP_WINDOW } from '@hdmi-lab/tmds';
import type { CtlRun, SinkObserver } from './observer';

/** Half of the window: a wrong bit in it leaves one such run. */
const MIN_SIGNAL_CHARACTERS = (HDCP_WINDOW.toCharacters - HDCP_WINDOW.fromCharacters) / 2;

export function signalsEncryption({ ctl, length }: CtlRun): boolean {
  return ctl === CTL_ENCRYPTED && length >= MIN_SIGNAL_CHARACTERS && length <= 4 * MIN_SIGNAL_CHARACTERS;
}

/** Follows HDCP's encryption status signaling, which comes before each encrypted field. */
export class EncryptionStatus implements SinkObserver {
  readonly onSteadyLines = 'ignored';
  isEncrypted = false;
  private hasSignal = false;

  constructor(private readonly observer: SinkObserver) {}

  onCtl(run: CtlRun): void {
    if (!signalsEncryption(run)) return;
    this.hasSignal = true;
    this.set(run.start, true);
  }

  onFieldStart(character: number): void {
    this.set(character, this.hasSignal);
    this.hasSignal = false;
  }

  private set(character: number, isEncrypted: boolean): void {
    if (isEncrypted === this.isEncrypted) return;
    this.isEncrypted = isEncrypted;
    this.observer.onEncryption?.(character, isEncrypted);
  }
}
