import { MAX_OCCURRENCES, packetEntryOf, type Finding, type FrameMap } from '@hdmi-lab/analyzer';
import { PERIOD_KINDS, type PeriodKind, type ReceivedPacket, type SinkObserver } from '@hdmi-lab/sink';
import { base64Of, type PeriodSpan, type RasterDetail, type SymbolDetail, type WireDetail } from './details';

/** A rule on a field is raised a frame after the place that it names. This holds a frame of 1080p at 12 bits. */
const RING_CHARACTERS = 1 << 22;
/** For each of many sinks, which may share one process. */
const SMALL_RING_CHARACTERS = 1 << 19;
const AROUND_CHARACTERS = 256;
const MAX_LINE_CHARACTERS = 8192;
/** A loss of lock takes back the findings of the two stretches before it, so more places are marked than listed. */
const PLACES_PER_RULE = 3 * MAX_OCCURRENCES;
/** For the symbols around findings' later occurrences, in base64. Those around the first are always kept. */
const MAX_LATER_SYMBOL_BYTES = 2 << 20;
/** Fields that hold a rule's first place, and further ones that hold only later places. */
const MAX_RASTERS = { first: 6, later: 6 };
/** Ten periods a line of the tallest raster. A stream without VSYNC is cut into fields of this many. */
const MAX_FIELD_PERIODS = 50_000;
const MAX_PACKETS_PER_KIND = 40;
/** Where to fold a stream in which no line was measured. */
const UNKNOWN_LINE_CHARACTERS = 1024;
const VIDEO = PERIOD_KINDS.indexOf('video');

/** A field's periods, as the start and the kind of each. */
interface FieldLog {
  readonly starts: number[];
  readonly kinds: number[];
}

interface Mark {
  readonly character: number;
  symbols?: SymbolDetail | null;
}

function spanOf(fields: readonly FieldLog[], from: number, to: number): PeriodSpan {
  const [starts, kinds] = [fields.flatMap((field) => field.starts), fields.flatMap((field) => field.kinds)];
  const periods: number[] = [];
  starts.forEach((start, index) => {
    const length = Math.min(to, starts[index + 1] ?? to) - Math.max(from, start);
    if (length > 0) periods.push(kinds[index], length);
  });
  return { startCharacter: Math.max(from, starts[0]), periods };
}

/** Keeps a sink's recent past, and copies out of it the parts around the places that it is asked to mark. */
export class WireInspector implements SinkObserver {
  private readonly ring: Uint32Array;
  private reached = 0;
  /** The last few, the one under way at the end. */
  private readonly fields: FieldLog[];
  private readonly rasters: { span: PeriodSpan; end: number }[] = [];
  private readonly rasterCounts = { first: 0, later: 0 };
  private readonly marks = new Map<string, Mark[]>();
  /** Those whose symbols are yet to be copied. */
  private waiting: Mark[] = [];
  private readonly packets: ReceivedPacket[] = [];
  private readonly packetCounts = new Map<number, number>();

  constructor(
    private readonly frames: FrameMap,
    isOnlySink: boolean,
    startCharacter: number,
  ) {
    this.fields = [{ starts: [startCharacter], kinds: [PERIOD_KINDS.indexOf('unlocked')] }];
    this.mark('start', startCharacter);
    this.ring = new Uint32Array(isOnlySink ? RING_CHARACTERS : SMALL_RING_CHARACTERS);
  }

  /** Asks for the detail around a character. `reason` is a rule's name, or any other word. */
  mark(reason: string, character: number): void {
    const mark = { character };
    this.waiting.push(mark);
    this.marks.set(reason, [...(this.marks.get(reason) ?? []), mark].slice(-PLACES_PER_RULE));
  }

  /** Takes words as they came; those that get aligned then replace them. */
  onAligned(words: Uint32Array, start: number): void {
    const at = start % this.ring.length;
    const fitting = Math.min(words.length, this.ring.length - at);
    this.ring.set(words.subarray(0, fitting), at);
    this.ring.set(words.subarray(fitting));
  }

  onPeriodStart(kind: PeriodKind, character: number): void {
    const { starts, kinds } = this.fields[this.fields.length - 1];
    starts.push(character);
    kinds.push(PERIOD_KINDS.indexOf(kind));
    if (starts.length >= MAX_FIELD_PERIODS) this.startField(character);
  }

  onFieldStart(character: number, vsyncCharacter = character): void {
    this.startField(vsyncCharacter);
    if (this.marks.has('first field')) return;
    this.mark('first field', vsyncCharacter + AROUND_CHARACTERS / 2);
    this.mark('first field', character);
  }

  onPacket(received: ReceivedPacket): void {
    const kind = received.damaged ? -1 : received.packet[0];
    const count = this.packetCounts.get(kind) ?? 0;
    if (kind === 0 || count >= MAX_PACKETS_PER_KIND) return;
    this.packetCounts.set(kind, count + 1);
    this.packets.push({ ...received, packet: received.packet.slice() });
  }

  /** Says that the sink has taken everything before `character`. */
  reach(character: number, isEnd = false): void {
    this.reached = character;
    const isDue = (mark: Mark): boolean => isEnd || mark.character + 2 * AROUND_CHARACTERS <= character;
    for (const mark of this.waiting.filter(isDue)) mark.symbols = this.symbolsAround(mark.character);
    this.waiting = this.waiting.filter((mark) => !isDue(mark));
  }

  finish(findings: readonly Finding[]): WireDetail {
    this.reach(this.reached, true);
    while (this.fields.length > 0) this.retire();
    const { frames } = this;
    return {
      kinds: PERIOD_KINDS,
      rasters: this.rasters.map(({ span, end }): RasterDetail => ({
        ...span,
        frame: frames.locate(end - 1).frame,
        lineCharacters:
          frames.lineCharactersAt(end - 1) || Math.min(end - span.startCharacter, UNKNOWN_LINE_CHARACTERS),
      })),
      symbols: this.symbolsOf(findings).sort((a, b) => a.startCharacter - b.startCharacter),
      packets: this.packets.map((received) => packetEntryOf(received, frames.locate(received.start))),
    };
  }

  /** Every rule's first occurrence, then every rule's second, and so on while there is room. */
  private symbolsOf(findings: readonly Finding[]): SymbolDetail[] {
    const marked = new Map([...this.marks.values()].flat().map(({ character, symbols }) => [character, symbols]));
    const landmarks = ['start', 'first field'].flatMap((reason) => this.marks.get(reason) ?? []);
    const kept = new Set(landmarks.flatMap(({ symbols }) => symbols ?? []));
    for (let index = 0, room = MAX_LATER_SYMBOL_BYTES; index < MAX_OCCURRENCES; index++) {
      for (const { occurrences = [] } of findings) {
        const symbols = marked.get(occurrences[index]?.character);
        if (!symbols || (index > 0 && (room -= symbols.words.length) < 0)) continue;
        kept.add(symbols);
      }
    }
    return [...kept];
  }

  /** Moves the periods from `character` on into a new field. */
  private startField(character: number): void {
    const { starts, kinds } = this.fields[this.fields.length - 1];
    const holder = starts.findLastIndex((start) => start <= character);
    if (holder < 0) return;
    this.fields.push({
      starts: [character, ...starts.splice(holder + 1)],
      kinds: [kinds[holder], ...kinds.splice(holder + 1)],
    });
    if (this.fields.length <= 3) return;
    // One batch may hold many fields of a small raster.
    this.reach(Math.max(this.reached, character));
    this.retire();
  }

  /** Lets go of the oldest field, and keeps its raster if it holds a mark. */
  private retire(): void {
    const field = this.fields.shift() as FieldLog;
    const [from, to] = [field.starts[0], this.fields[0]?.starts[0] ?? this.reached];
    const holds = (marks: readonly Mark[]): boolean =>
      marks.some(({ character }) => character >= from && character < to);
    const marks = [...this.marks].flatMap(([reason, places]) => (reason === 'start' ? [] : [places]));
    const isOnly = this.fields.length === 0 && this.rasters.length === 0;
    const kind = isOnly || marks.some((places) => holds(places.slice(0, 2))) ? 'first' : marks.some(holds) && 'later';
    if (!kind || to <= from || this.rasterCounts[kind]++ >= MAX_RASTERS[kind]) return;
    this.rasters.push({ span: spanOf([field], from, to), end: to });
  }

  /** Null if they have left the ring. */
  private symbolsAround(character: number): SymbolDetail | null {
    const wanted = Math.max(0, Math.min(character, this.reached) - AROUND_CHARACTERS);
    const field = this.fields.findLast(({ starts }) => starts[0] <= wanted);
    const holder = field?.starts.findLastIndex((start) => start <= wanted) ?? -1;
    const from = field?.kinds[holder] === VIDEO ? Math.max(field.starts[holder], wanted - MAX_LINE_CHARACTERS) : wanted;
    const to = Math.min(this.reached, wanted + 2 * AROUND_CHARACTERS);
    if (!field || from < this.reached - this.ring.length || to <= from) return null;
    const words = Uint32Array.from({ length: to - from }, (_, index) => this.ring[(from + index) % this.ring.length]);
    return { ...spanOf(this.fields, from, to), words: base64Of(words) };
  }
}
