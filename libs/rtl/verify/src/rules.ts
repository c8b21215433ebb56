// The rules that need the design in the loop, beside those of the analyzer.
import type { Rule } from '@hdmi-lab/analyzer';

const DARK = 'It shows no signal.';

export const LOOP_RULES = {
  'design.no-link': {
    severity: 'error',
    summary: 'The link never started',
    effect: DARK,
    cause: 'A reset that is never released, a PLL that is held in reset, or an enable that stays low.',
    needs: 'a transmitter',
  },
  'design.stopped': {
    severity: 'error',
    summary: 'The simulation ended before the run did',
    effect: 'Nothing is known of what would have come next.',
    cause: 'A $finish, a failed assertion, an index out of range, or a loop of combinational logic.',
    needs: 'a design',
  },
  'design.hang': {
    severity: 'error',
    summary: 'The simulation hangs',
    effect: 'Nothing is known of what would have come next.',
    cause: 'A loop in a process or function that never ends.',
    needs: 'a design',
  },
  'design.unknown-value': {
    severity: 'error',
    summary: "An unknown value reaches the design's output",
    effect: 'It gets whatever synthesis or power-up chose, so one build may work and the next not.',
    cause: 'A register without a reset or an initial value, or an X assigned to a reserved field.',
    needs: 'a link that starts',
  },
  'pins.clock': {
    severity: 'error',
    summary: 'The clock lane does not run at the rate of the characters',
    effect: 'It cannot find the bit rate, and shows no signal.',
    cause: "The clock lane's serializer has the wrong pattern or reset, or the pin carries the serial clock.",
    needs: 'a link at its pins, with a clock pin',
  },
  'pins.pair': {
    severity: 'error',
    summary: "A lane's two pins are not opposite",
    effect: 'It reads noise on that lane.',
    cause: 'The negative pin has a serializer of its own, which is fed or reset differently.',
    needs: 'a link with both pins of each pair',
  },
  'loop.pixels': {
    severity: 'error',
    summary: 'Pixels differ from those that went in',
    effect: 'It shows a wrong picture.',
    cause: "The pixels' pipeline is not as long as that of DE, or a bit of the bus is lost.",
    needs: 'pixel inputs and a complete frame',
  },
  'loop.color-order': {
    severity: 'error',
    summary: 'The colors are swapped',
    effect: 'It shows the picture in wrong colors.',
    cause: 'Lane 0 carries blue and lane 2 red, the reverse of the order in "RGB".',
    needs: 'pixel inputs and a complete frame',
  },
  'loop.timing': {
    severity: 'error',
    summary: 'The video timing is not the one that was asked for',
    effect: 'It shifts the picture, or refuses it.',
    cause: 'DE and the syncs pass through different numbers of registers, or one of them is inverted.',
    needs: 'a known mode and a complete frame',
  },
  'loop.format': {
    severity: 'error',
    summary: "The link's format is not the one that was asked for",
    effect: 'It shows wrong colors, loses depth, or takes 3D for 2D.',
    cause: 'An InfoFrame, the General Control Packet or the scrambler does not follow the setting.',
    needs: 'a stated pixel format, depth, 3D structure or scrambling',
  },
  'loop.encrypted': {
    severity: 'warning',
    summary: 'The link is encrypted, so its picture and sound are not compared',
    effect: 'It shows noise, unless the design has authenticated it and its cipher is right.',
    cause: 'HDCP is switched on. Switch it off to have the rest of the design checked.',
    needs: 'a transmitter, and a complete frame',
  },
  'loop.audio': {
    severity: 'error',
    summary: 'Audio samples differ from those that went in',
    effect: 'It plays noise, clicks, the wrong channel, or nothing.',
    cause:
      'A sample crosses clocks without a handshake, overruns a buffer, or is put in the wrong bits of its subpacket.',
    needs: "a transmitter's audio inputs, or a receiver's outputs on a clock of their own",
  },
  'loop.audio-format': {
    severity: 'error',
    summary: 'The sound is not sent as the format that went in',
    effect: 'It plays a compressed stream as loud noise, or stays silent.',
    cause: "Bit 1 of the channel status, or the packets' type, does not follow the setting.",
    needs: 'audio inputs or a stated audio format, and a block of channel status or one-bit audio',
  },
  'loop.acr': {
    severity: 'error',
    summary: 'N and CTS do not fit the clocks that were applied',
    effect: 'It plays at another rate than the samples come, and drops out.',
    cause: 'N and CTS are constants for another pixel clock or sample rate, or CTS is counted one short.',
    needs: 'audio inputs and two clock regeneration packets',
  },
  'loop.packets': {
    severity: 'error',
    summary: 'Packets differ from those that were sent',
    effect: 'It misses or misreads the format and the sound.',
    cause: "Only an island's first packet is read, or the subpackets' bits are taken from the wrong lanes.",
    needs: "a receiver's packet outputs, and a link without faults",
  },
  'receiver.no-picture': {
    severity: 'error',
    summary: 'The receiver never shows the picture',
    effect: DARK,
    cause: 'It has not found the boundaries of the words, is held in reset, or takes their bits in the other order.',
    needs: 'a receiver',
  },
  'receiver.intolerant': {
    severity: 'error',
    summary: 'The receiver fails on a legal stream',
    effect: 'It works with one source and not with the next.',
    cause: 'It was written against the habits of one transmitter.',
    needs: 'a receiver, and a link without faults',
  },
  'binding.assumed': {
    severity: 'warning',
    summary: 'The verdict rests on a guess',
    effect: 'If the guess is wrong, so is the verdict.',
    cause: 'The names of the ports do not tell, as a binding does, or two sources define the same unit.',
    needs: 'a design',
  },
} as const satisfies Record<string, Rule>;

export type LoopRule = keyof typeof LOOP_RULES;
export const isLoopRule = (rule: unknown): rule is LoopRule => Object.hasOwn(LOOP_RULES, String(rule).toLowerCase());
