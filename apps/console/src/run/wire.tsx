import type { FaultReport, SinkReport } from '@hdmi-lab/verdict';
import type { RasterDetail, SinkDetail } from '@hdmi-lab/inspection';
import type { VNode } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { grouped } from '../ui/format';
import { Card, Choice, Empty } from '../ui/parts';
import { useTheme, useWidth } from '../ui/shell';
import { OccurrenceStepper, placesOf, type Occurrence } from './occurrences';
import { endOf, holds, LETTERS, periodsOf, type Kind } from './periods';
import { drawRaster, MAX_CELL, RASTER_HEIGHT, Viewport, type RasterMark } from './raster-canvas';
import { Symbols } from './symbols';

interface RasterProps {
  readonly raster: RasterDetail;
  readonly kinds: readonly Kind[];
  readonly marks: readonly RasterMark[];
  readonly selected: number;
  readonly jump?: Occurrence;
  onSelect(character: number): void;
}

function Raster({ raster, kinds, marks, selected, jump, onSelect }: RasterProps): VNode {
  const [width, measure] = useWidth();
  const canvas = useRef<HTMLCanvasElement>(null);
  const [wantedZoom, setZoom] = useState(0);
  const periods = useMemo(() => periodsOf(raster, kinds), [raster]);
  const { lineCharacters } = raster;
  const maxZoom = Math.max(0, Math.ceil(Math.log2((MAX_CELL * lineCharacters) / Math.max(1, width))));
  const zoom = Math.min(wantedZoom, maxZoom);
  const scene = {
    periods,
    lineCharacters,
    marks: marks.filter(({ character }) => character >= periods[0].start),
    selected,
    zoom,
    width,
  };
  useTheme();
  useEffect(() => void (canvas.current && width > 0 && drawRaster(canvas.current, scene)));
  useEffect(() => jump && setZoom(Infinity), [jump]);

  const select = (character: number): void =>
    onSelect(Math.max(raster.startCharacter, Math.min(endOf(raster) - 1, Math.round(character))));
  const zoomBy = (steps: number): void => setZoom(Math.max(0, zoom + steps));
  function onKeyDown(event: KeyboardEvent): void {
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -lineCharacters, ArrowDown: lineCharacters }[event.key];
    const zoomSteps = { '+': 1, '=': 1, '-': -1, '0': -zoom }[event.key];
    if (step !== undefined) select(selected + step * (event.shiftKey ? 32 : 1));
    if (zoomSteps !== undefined) zoomBy(zoomSteps);
    if (step !== undefined || zoomSteps !== undefined) event.preventDefault();
  }
  return (
    <div ref={measure}>
      <div class="bar">
        <button onClick={() => zoomBy(1)} disabled={zoom === maxZoom}>
          Zoom in
        </button>
        <button onClick={() => zoomBy(-1)} disabled={zoom === 0}>
          Zoom out
        </button>
        <button onClick={() => setZoom(0)} disabled={zoom === 0}>
          Whole field
        </button>
        <span class="muted">{grouped(lineCharacters)} characters a line</span>
        <span class="legend">
          {kinds.map((kind) => (
            <span key={kind}>
              <i style={`background:var(--${kind});color:var(--on-${kind})`}>{LETTERS[kind]}</i>
              {kind}
            </span>
          ))}
          <span>
            <b class="bad">●</b> finding
          </span>
          <span>
            <b class="warn">▼</b> fault
          </span>
        </span>
      </div>
      <canvas
        ref={canvas}
        class="raster"
        style={`height:${RASTER_HEIGHT}px`}
        tabIndex={0}
        onKeyDown={onKeyDown}
        aria-label="The field by period. Arrow keys move, with Shift by 32; plus, minus and zero zoom."
        onClick={({ offsetX, offsetY }) => select(new Viewport(scene).characterAt(offsetX, offsetY))}
      />
    </div>
  );
}

export function Wire({
  sink,
  detail,
  faults,
  jump,
  onJump,
}: {
  sink: SinkReport;
  detail: SinkDetail;
  faults: readonly FaultReport[];
  /** A request to show a place. A new object asks again, even for the same one. */
  jump?: Occurrence;
  onJump(to: Occurrence): void;
}): VNode {
  const { rasters = [], symbols = [], kinds = [] } = detail;
  const [selected, setSelected] = useState(sink.findings[0]?.first.character ?? rasters[0]?.startCharacter ?? 0);
  const anchor = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!jump) return;
    setSelected(placesOf(jump.finding)[jump.index].character);
    // Stepping leaves the focus on its button.
    if (anchor.current?.contains(document.activeElement)) return;
    anchor.current?.scrollIntoView();
    anchor.current?.focus({ preventScroll: true });
  }, [jump]);

  const index = rasters.findIndex((raster) => holds(raster, selected));
  const around = symbols.filter((span) => holds(span, selected)).sort((a, b) => endOf(b) - endOf(a))[0];
  const middles = symbols.map((span) => Math.max(span.startCharacter, endOf(span) - 256));
  const [nearest] = middles.sort((a, b) => Math.abs(a - selected) - Math.abs(b - selected));
  const marks: RasterMark[] = [
    ...faults.flatMap(({ bursts }) => bursts.map((character) => ({ character, kind: 'fault' as const }))),
    ...sink.findings.flatMap(placesOf).map(({ character }) => ({ character, kind: 'finding' as const })),
  ];
  const fields = rasters.map(
    ({ frame, startCharacter }) =>
      `${frame < 0 ? 'before frame 0' : `frame ${frame}`}, from ${grouped(startCharacter)}`,
  );
  return (
    <div class="whole" ref={anchor} tabIndex={-1}>
      <Card title="Raster and symbols" hint={`character ${grouped(selected)} is selected`}>
        {jump && <OccurrenceStepper {...jump} onStep={onJump} />}
        {rasters.length > 0 && (
          <div class="bar">
            <Choice
              label="Field"
              options={fields}
              value={index}
              onChange={(chosen) => setSelected(rasters[chosen].startCharacter)}
            />
          </div>
        )}
        {index >= 0 ? (
          <Raster raster={rasters[index]} {...{ kinds, marks, selected, jump }} onSelect={setSelected} />
        ) : (
          <Empty>The raster around this character was not kept.</Empty>
        )}
        {around ? (
          <Symbols detail={around} kinds={kinds} selected={selected} endsScrambled={sink.scrambled} />
        ) : (
          <Empty>
            The symbols here were not kept.{' '}
            {nearest !== undefined && (
              <button class="link" onClick={() => setSelected(nearest)}>
                Go to the nearest that were
              </button>
            )}
          </Empty>
        )}
      </Card>
    </div>
  );
}
