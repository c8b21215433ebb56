// Plain values through a ring: as a list of numbers, and then the bytes of their typed arrays. A structured clone or
// JSON would take a tenth of the time that a batch does.
import { alignedTo8, type Ring } from './ring';

const ARRAY_TYPES = [Uint8Array, Uint32Array, Float64Array] as const;
const CONSTANTS = [undefined, null, false, true] as const;
/** Each value is a tag and a number, and then the parts of a list, an object or a new text. */
const TAGS = { number: 0, constant: 1, text: 2, newText: 3, list: 4, object: 5, typedArray: 6 } as const;

type TypedArray = InstanceType<(typeof ARRAY_TYPES)[number]>;

export class ValueWriter {
  private readonly bytes: Buffer;
  private readonly doubles: Float64Array;
  /** Each text is spelled out once, and then goes by its number. Messages have a few dozen. */
  private readonly texts = new Map<string, number>();
  private tokens: number[] = [];
  private arrays: TypedArray[] = [];

  constructor(private readonly ring: Ring) {
    this.bytes = Buffer.from(ring.buffer);
    this.doubles = new Float64Array(ring.buffer);
  }

  write(value: unknown): void {
    const tokens: number[] = (this.tokens = []);
    const arrays: TypedArray[] = (this.arrays = []);
    this.add(value);
    const tokenBytes = 8 * (1 + tokens.length);
    const bytes = arrays.reduce((sum, { byteLength }) => sum + alignedTo8(byteLength), tokenBytes);
    this.ring.write(bytes, (start) => {
      this.doubles[start / 8] = tokenBytes;
      for (let index = 0; index < tokens.length; index++) this.doubles[start / 8 + 1 + index] = tokens[index];
      let at = start + tokenBytes;
      for (const { buffer, byteOffset, byteLength } of arrays) {
        // Into shared memory, `set` and `copy` may go byte by byte. This is a plain memcpy.
        this.bytes.fill(new Uint8Array(buffer, byteOffset, byteLength), at, at + byteLength);
        at += alignedTo8(byteLength);
      }
    });
  }

  private add(value: unknown): void {
    const { tokens } = this;
    if (typeof value === 'number') tokens.push(TAGS.number, value);
    else if (typeof value === 'string') this.addText(value);
    else if (typeof value !== 'object' || value === null) tokens.push(TAGS.constant, CONSTANTS.indexOf(value as null));
    else if (ArrayBuffer.isView(value)) this.addTypedArray(value as TypedArray);
    else if (Array.isArray(value)) {
      tokens.push(TAGS.list, value.length);
      for (const item of value) this.add(item);
    } else {
      const keys = Object.keys(value);
      tokens.push(TAGS.object, keys.length);
      for (const key of keys) {
        this.addText(key);
        this.add((value as Record<string, unknown>)[key]);
      }
    }
  }

  private addText(text: string): void {
    const known = this.texts.get(text);
    if (known !== undefined) return void this.tokens.push(TAGS.text, known);
    this.texts.set(text, this.texts.size);
    this.tokens.push(TAGS.newText, text.length);
    for (let index = 0; index < text.length; index++) this.tokens.push(text.charCodeAt(index));
  }

  private addTypedArray(array: TypedArray): void {
    const type = ARRAY_TYPES.findIndex((candidate) => array instanceof candidate);
    if (type < 0) throw new Error(`a ${array.constructor.name} cannot pass between threads`);
    this.tokens.push(TAGS.typedArray + type, array.length);
    if (array.length > 0) this.arrays.push(array);
  }
}

export class ValueReader {
  private readonly doubles: Float64Array;
  private readonly texts: string[] = [];
  /** In the record being read: the index of the next token, and the address of the next typed array. */
  private token = 0;
  private arrayAt = 0;

  constructor(private readonly ring: Ring) {
    this.doubles = new Float64Array(ring.buffer);
  }

  /** Lends the next value to `take`, if one comes in time. Its typed arrays lie in the ring. */
  read(timeoutMs: number, take: (value: unknown) => void): void {
    this.ring.read(timeoutMs, (start) => {
      this.token = start / 8 + 1;
      this.arrayAt = start + this.doubles[start / 8];
      take(this.next());
    });
  }

  private next(): unknown {
    const tag = this.doubles[this.token++];
    const number = this.doubles[this.token++];
    switch (tag) {
      case TAGS.number:
        // A whole number read from an array of doubles would make the engine treat every count as a double.
        return Object.is(number | 0, number) ? number | 0 : number;
      case TAGS.constant:
        return CONSTANTS[number];
      case TAGS.text:
        return this.texts[number];
      case TAGS.newText:
        this.texts.push(String.fromCharCode(...this.doubles.subarray(this.token, (this.token += number))));
        return this.texts.at(-1);
      case TAGS.list: {
        const list: unknown[] = [];
        while (list.length < number) list.push(this.next());
        return list;
      }
      case TAGS.object: {
        const object: Record<string, unknown> = {};
        for (let count = 0; count < number; count++) object[this.next() as string] = this.next();
        return object;
      }
      default: {
        const Type = ARRAY_TYPES[tag - TAGS.typedArray] as Uint8ArrayConstructor;
        const array = new Type(this.ring.buffer, this.arrayAt, number);
        this.arrayAt += alignedTo8(number * Type.BYTES_PER_ELEMENT);
        return array;
      }
    }
  }
}
