import { colorOf } from '../ui/format';
import { LETTERS, type Period } from './periods';

export const RASTER_HEIGHT = 340;
/** Pixels across a character at the closest zoom, which is also the most that a line is ever given. */
export const MAX_CELL = 24;
const LETTERED_CELL = 11;

export interface RasterMark {
  readonly character: number;
  readonly kind: 'finding' | 'fault';
}

export interface Scene {
  readonly periods: readonly Period[];
  readonly lineCharacters: number;
  readonly marks: readonly RasterMark[];
  readonly selected: number;
  /** Doublings from the view of the whole raster. */
  readonly zoom: number;
  readonly width: number;
}

/** Between characters and canvas pixels. The selected character stays as near the middle as the edges allow. */
export class Viewport {
  readonly cellWidth: number;
  readonly cellHeight: number;
  private readonly start: number;
  private readonly left: number;
  private readonly top: number;

  constructor(private readonly scene: Scene) {
    const { periods, lineCharacters, selected, zoom, width } = scene;
    this.start = periods[0].start;
    const lines = Math.ceil((periods[periods.length - 1].end - this.start) / lineCharacters);
    this.cellWidth = Math.min(MAX_CELL, (width / lineCharacters) * 2 ** zoom);
    this.cellHeight = Math.min(MAX_CELL, Math.max(RASTER_HEIGHT / lines, zoom > 0 ? this.cellWidth : 0));
    const [column, line] = this.cellOf(selected);
    const clamp = (offset: number, whole: number, visible: number): number =>
      Math.max(0, Math.min(offset - visible / 2, whole - visible));
    this.left = clamp(column * this.cellWidth, lineCharacters * this.cellWidth, width);
    this.top = clamp(line * this.cellHeight, lines * this.cellHeight, RASTER_HEIGHT);
  }

  lineStart(line: number): number {
    return this.start + Math.ceil(line * this.scene.lineCharacters);
  }

  cellOf(character: number): [column: number, line: number] {
    const line = Math.floor((character - this.start) / this.scene.lineCharacters);
    return [character - this.lineStart(line), line];
  }

  pointOf(character: number): [x: number, y: number] {
    const [column, line] = this.cellOf(character);
    return [column * this.cellWidth - this.left, line * this.cellHeight - this.top];
  }

  characterAt(x: number, y: number): number {
    return this.lineStart(Math.floor((y + this.top) / this.cellHeight)) + Math.floor((x + this.left) / this.cellWidth);
  }
}

function drawPeriod(
  context: CanvasRenderingContext2D,
  view: Viewport,
  { kind, start, end }: Period,
  width: number,
  colors: Readonly<Record<string, string>>,
): void {
  const { cellWidth, cellHeight } = view;
  for (let from = start, to; from < end; from = to) {
    to = Math.min(end, view.lineStart(view.cellOf(from)[1] + 1));
    const [x, y] = view.pointOf(from);
    if (y < -cellHeight || y > RASTER_HEIGHT) continue;
    context.fillStyle = colors[kind];
    context.fillRect(
      Math.floor(x),
      Math.floor(y),
      Math.max(1, Math.ceil((to - from) * cellWidth)),
      Math.ceil(cellHeight) + (cellWidth >= LETTERED_CELL ? -1 : 0),
    );
    if (cellWidth < LETTERED_CELL) continue;
    context.fillStyle = colors[`on-${kind}`];
    const last = Math.min(to - from, (width - x) / cellWidth);
    for (let cell = Math.max(0, Math.floor(-x / cellWidth)); cell < last; cell++)
      context.fillText(LETTERS[kind], x + (cell + 0.5) * cellWidth, y + cellHeight / 2);
  }
}

function drawSign(context: CanvasRenderingContext2D, sign: string, x: number, y: number, color: string): void {
  context.strokeStyle = colorOf('panel');
  context.fillStyle = color;
  context.strokeText(sign, x, y);
  context.fillText(sign, x, y);
}

export function drawRaster(canvas: HTMLCanvasElement, scene: Scene): void {
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  const view = new Viewport(scene);
  [canvas.width, canvas.height] = [scene.width * devicePixelRatio, RASTER_HEIGHT * devicePixelRatio];
  context.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(context, { font: '10px system-ui', textAlign: 'center', textBaseline: 'middle', lineWidth: 4 });
  const colors = Object.fromEntries(
    Object.keys(LETTERS)
      .flatMap((kind) => [kind, `on-${kind}`])
      .map((name) => [name, colorOf(name)]),
  );
  // The short periods go on top, so that they show even where they are narrower than a pixel.
  for (const isShort of [false, true]) {
    for (const period of scene.periods)
      if (isShort === (period.kind !== 'control' && period.kind !== 'video'))
        drawPeriod(context, view, period, scene.width, colors);
  }

  context.font = '16px system-ui';
  for (const { character, kind } of scene.marks) {
    const [x, y] = view.pointOf(character);
    drawSign(
      context,
      kind === 'fault' ? '▼' : '●',
      x + view.cellWidth / 2,
      kind === 'fault' ? y - 7 : y + view.cellHeight / 2,
      colorOf(kind === 'fault' ? 'warn' : 'bad'),
    );
  }
  const [x, y] = view.pointOf(scene.selected);
  Object.assign(context, { strokeStyle: colorOf('text'), lineWidth: 2 });
  context.strokeRect(x - 2, y - 2, view.cellWidth + 4, view.cellHeight + 4);
}
