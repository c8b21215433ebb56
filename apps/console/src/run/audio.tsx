import type { SinkDetail } from '@hdmi-lab/inspection';
import type { SinkReport } from '@hdmi-lab/verdict';
import type { VNode } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { bytesOf, grouped } from '../ui/format';
import { Card, Empty, Facts } from '../ui/parts';
import { Plot } from '../ui/plot';

type Sound = NonNullable<SinkDetail['sound']>;
type Clock = NonNullable<NonNullable<SinkReport['audio']>['clock']>;

const FIRST_SHOWN_MS = 10;

function Waveform({ sound: { pcm16, sampleRateHz } }: { sound: Sound }): VNode {
  const { channels, timesMs, series } = useMemo(() => {
    const samples = new Int16Array(bytesOf(pcm16).buffer);
    const channels = [0, 1].map((channel) =>
      Float32Array.from({ length: samples.length / 2 }, (_, index) => samples[2 * index + channel] / 32768),
    );
    const series = [
      { label: 'Left', values: channels[0], color: 'accent' },
      { label: 'Right', values: channels[1], color: 'warn', dashed: true },
    ];
    return { channels, series, timesMs: Float64Array.from(channels[0], (_, index) => (1000 * index) / sampleRateHz) };
  }, [pcm16]);
  const [player, setPlayer] = useState<AudioContext>();
  useEffect(() => () => void player?.close(), [player]);

  function play(): void {
    const context = new AudioContext();
    const buffer = new AudioBuffer({ length: timesMs.length, numberOfChannels: 2, sampleRate: sampleRateHz });
    channels.forEach((values, channel) => buffer.copyToChannel(values, channel));
    const source = new AudioBufferSourceNode(context, { buffer });
    source.onended = () => setPlayer(undefined);
    source.connect(context.destination);
    source.start();
    setPlayer(context);
  }
  return (
    <>
      <div class="bar">
        <button onClick={player ? () => setPlayer(undefined) : play}>
          {player ? 'Stop' : `Play the first ${(timesMs.length / sampleRateHz).toFixed(2)} s`}
        </button>
        <span class="muted">Drag on a plot to zoom in; double-click to see all.</span>
      </div>
      <Plot
        title="Waveform"
        xLabel="ms"
        x={timesMs}
        series={series}
        range={[-1, 1]}
        xRange={[0, Math.min(FIRST_SHOWN_MS, timesMs[timesMs.length - 1])]}
      />
    </>
  );
}

function ClockPlots({ clock: { history, fifo } }: { clock: Clock }): VNode {
  const { x, level, error } = useMemo(
    () => ({
      x: history.map(({ character }) => character / 1e6),
      level: [{ label: 'Samples', values: history.map(({ level }) => level), color: 'accent' }],
      error: [{ label: 'ppm', values: history.map(({ errorPpm }) => errorPpm), color: 'accent' }],
    }),
    [history],
  );
  const limit = 1.2 * Math.max(1, ...history.map(({ errorPpm }) => Math.abs(errorPpm ?? 0)));
  return (
    <>
      <Card title="Audio FIFO" half>
        <Plot title="Samples held" xLabel="Million characters" x={x} series={level} range={[0, fifo.samples]} />
      </Card>
      <Card title="Recovered audio clock" half>
        {history[0].errorPpm === null ? (
          <Empty>The error needs the TMDS clock rate, which is not known.</Empty>
        ) : (
          <Plot
            title="Error in ppm, from each N and CTS"
            xLabel="Million characters"
            x={x}
            series={error}
            range={[-limit, limit]}
          />
        )}
      </Card>
    </>
  );
}

export function Audio({ sink: { audio, acr, check }, sound }: { sink: SinkReport; sound?: Sound }): VNode {
  if (!audio)
    return (
      <Card title="Audio" half>
        <Empty>No audio arrived.</Empty>
      </Card>
    );
  const { channels, samplesPerChannel, clock, bitstream } = audio;
  const facts = {
    Stream: bitstream && `${bitstream.format}${bitstream.hbr ? ' over HBR' : ''}, ${grouped(bitstream.bytes)} bytes`,
    Bursts: bitstream?.bursts || undefined,
    Channels: channels,
    Samples: grouped(samplesPerChannel),
    'Wrong, lost, extra': check && `${check.audio.wrong}, ${check.audio.lost}, ${check.audio.extra}`,
    'N / CTS': acr && `${acr.n} / ${acr.cts}`,
    Recovered: clock?.rateHz ? `${clock.rateHz} Hz (${clock.errorPpm} ppm)` : undefined,
    'Underruns, overruns': clock && `${clock.underruns}, ${clock.overruns}`,
  };
  return (
    <>
      <Card title="Audio" half>
        <Facts facts={facts} />
        {sound ? <Waveform sound={sound} /> : <Empty>The sound was not kept.</Empty>}
      </Card>
      {clock && clock.history.length > 1 && <ClockPlots clock={clock} />}
    </>
  );
}
