import { AUDIO_PRESENT, AUDIO_SLOTS, soundMaskOf, type Carriage } from '@hdmi-lab/audio';
import { SampleQueue } from '@hdmi-lab/streams';

/** No sample waits this long on its way: it is several times the slowest line, through the longest chain. */
const MAX_LATENCY_CHARACTERS = 1 << 18;

export interface AudioCheck {
  matched: number;
  /** Arrived in its place with another value. */
  wrong: number;
  lost: number;
  /** Arrived when nothing was due. */
  extra: number;
  firstBadCharacter: number | null;
  lastBadCharacter: number | null;
}

/** Compares one source's samples with those received, one by one, and finds its place again after a loss. */
export class AudioMatcher {
  readonly sent = new SampleQueue();
  /** Of the samples being received. */
  carriage: Carriage;

  /**
   * `isDemanded` says whether what is sent or received at a character must be right, and `mayBeMuted` whether AVMUTE may
   * overtake what is sent there.
   */
  constructor(
    private readonly check: AudioCheck,
    private readonly slots: number,
    private readonly isDemanded: (character: number) => boolean,
    private readonly mayBeMuted: (character: number) => boolean,
  ) {}

  /** Takes a received sample. Every sample sent by then must have been added. */
  take(received: SampleQueue, index: number): void {
    const { sent } = this;
    const character = received.characters[index];
    this.expire(character);
    let due = sent.head;
    const isDue = (): boolean => due < sent.tail && sent.characters[due] <= character;
    if (!isDue()) return this.blame('extra', character);

    if (!this.isSame(due, received, index)) {
      // Paired with later silence, it would leave that silence's own sample over.
      if (this.mayBeMuted(sent.characters[due]) && this.isSilent(received, index)) return void sent.head++;
      // Samples arrive soon after they are sent, so the newest that fits is the likeliest.
      while (isDue()) due++;
      do due--;
      while (due >= sent.head && !this.isSame(due, received, index));
    }
    if (due < sent.head) {
      // A sample that cannot be blamed must not use up one that can.
      if (this.isDemanded(character)) this.blame('wrong', sent.characters[sent.head++]);
      return;
    }
    while (sent.head < due) this.blame('lost', sent.characters[sent.head++]);
    sent.head++;
    this.check.matched++;
  }

  /** Counts as lost what should have arrived before `character`. */
  expire(character: number): void {
    const { sent } = this;
    while (sent.length > 0 && sent.characters[sent.head] < character - MAX_LATENCY_CHARACTERS)
      this.blame('lost', sent.characters[sent.head++]);
  }

  private isSame(index: number, received: SampleQueue, receivedIndex: number): boolean {
    let differences = 0;
    for (let slot = 0; slot < this.slots; slot++)
      differences |= this.sent.words[index * AUDIO_SLOTS + slot] ^ received.words[receivedIndex * AUDIO_SLOTS + slot];
    return (differences & (soundMaskOf(this.carriage) | AUDIO_PRESENT)) === 0;
  }

  private isSilent({ words }: SampleQueue, index: number): boolean {
    const mask = soundMaskOf(this.carriage);
    return words.subarray(index * AUDIO_SLOTS, index * AUDIO_SLOTS + this.slots).every((word) => (word & mask) === 0);
  }

  private blame(kind: 'wrong' | 'lost' | 'extra', character: number): void {
    if (!this.isDemanded(character)) return;
    const { check } = this;
    check[kind]++;
    check.firstBadCharacter = Math.min(check.firstBadCharacter ?? character, character);
    check.lastBadCharacter = Math.max(check.lastBadCharacter ?? character, character);
  }
}
