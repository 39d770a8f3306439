import type Plot from 'uplot';
import { duration, make, part, show, sizeOf } from './dom.js';
import type { Happening, Sample, Status } from './protocol.js';

const UPlot = (window as unknown as { uPlot: typeof Plot }).uPlot;

interface Trend {
  key: 'rate' | 'field' | 'drive';
  title: string;
  unit: string;
  /** The axis always reaches this far, so that noise is not blown up. */
  leastRange: number;
  decimals: number;
}

const TRENDS: readonly Trend[] = [
  { key: 'rate', title: 'Gyro rate', unit: '°/s', leastRange: 2, decimals: 1 },
  { key: 'field', title: 'Field', unit: 'µT', leastRange: 50, decimals: 1 },
  { key: 'drive', title: 'Coil drive', unit: '%', leastRange: 100, decimals: 0 },
];
/** Each line has its own dashes as well as its own colour. */
const LINES = [
  { name: 'x', dash: [] },
  { name: 'y', dash: [6, 3] },
  { name: 'z', dash: [2, 2] },
  { name: 'total', dash: [] },
];
const SAMPLES_SHOWN = 400;
/** In real time, so the plots widen and narrow with a simulation's speed. */
const MOST_SPAN_S = 400;
const LEAST_SPAN_S = 60;
const TICKS_S = [5, 10, 15, 30, 60, 120, 300, 600, 1200, 1800, 3600, 7200, 14_400, 43_200, 86_400, 604_800];
const MARK_ROWS = 2;

const rootStyle = (): CSSStyleDeclaration => getComputedStyle(document.documentElement);
const colour = (name: string): string => rootStyle().getPropertyValue(`--${name}`);
const remPx = (): number => parseFloat(rootStyle().fontSize);

function roundedUp(value: number): number {
  const decade = 10 ** Math.floor(Math.log10(value));
  return decade * ([1, 1.5, 2, 3, 4, 5, 6, 8].find((step) => step * decade >= value) ?? 10);
}

/** Draws a line at each mark. With `isNamed` it labels those that have room, newest first. */
function drawMarks(plot: Plot, marks: readonly Happening[], nowS: number, isNamed: boolean): void {
  const { ctx, bbox } = plot;
  const size = 0.85 * remPx() * devicePixelRatio;
  const freeUpTo = Array<number>(MARK_ROWS).fill(bbox.left + bbox.width + size);
  ctx.save();
  Object.assign(ctx, {
    font: `600 ${size}px ${rootStyle().fontFamily}`,
    textAlign: 'left',
    textBaseline: 'bottom',
  });
  for (const { atS, mark = '', severity } of [...marks].reverse()) {
    const x = plot.valToPos(Math.min(0, atS - nowS), 'x', true);
    if (x < bbox.left) continue;
    ctx.fillStyle = colour(severity === 'info' ? 'quiet' : severity === 'warning' ? 'warn' : 'bad');
    ctx.globalAlpha = severity === 'info' ? 0.5 : 1;
    ctx.fillRect(Math.round(x), bbox.top, devicePixelRatio, bbox.height);
    ctx.globalAlpha = 1;
    const width = ctx.measureText(mark).width;
    const left = Math.max(bbox.left, Math.min(x - width / 2, bbox.left + bbox.width - width));
    const row = freeUpTo.findIndex((edge) => left + width + size / 2 <= edge);
    if (!isNamed || row < 0) continue;
    freeUpTo[row] = left;
    ctx.fillText(mark, left, bbox.top - row * size * 1.1 - 2);
  }
  ctx.restore();
}

function optionsFor(trend: Trend, lineCount: number, onDraw: (plot: Plot) => void): Plot.Options {
  const rem = remPx();
  const axis = {
    stroke: colour('quiet'),
    font: `${0.85 * rem}px ${rootStyle().fontFamily}`,
    grid: { stroke: colour('line'), width: 1 },
    ticks: { show: false },
  };
  const isLast = trend === TRENDS.at(-1);
  const ago = (seconds: number): string => (seconds === 0 ? 'latest' : `−${duration(-seconds)}`);
  const reach = (low: number, high: number): number => roundedUp(Math.max(trend.leastRange, -low, high));
  return {
    width: 0,
    height: 0,
    padding: [(trend === TRENDS[0] ? 2.1 : 0.6) * rem, 1.4 * rem, isLast ? 0 : 0.6 * rem, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: {
      x: { time: false, range: (_, first: number | null) => [Math.min(first ?? 0, -LEAST_SPAN_S), 0] },
      y: { range: (_, low, high) => [-reach(low, high), reach(low, high)] },
    },
    axes: [
      {
        ...axis,
        size: isLast ? 1.6 * rem : 0,
        incrs: TICKS_S,
        space: 6.5 * rem,
        values: (_, ticks) => ticks.map((tick) => (isLast ? ago(tick) : '')),
      },
      { ...axis, size: 3 * rem, splits: (_plot, _axis, low, high) => [low, 0, high] },
    ],
    series: [
      {},
      ...LINES.slice(0, lineCount).map(({ name, dash }) => ({
        stroke: colour(name),
        width: (name === 'total' ? 0.17 : 0.1) * rem,
        dash: dash.map((length) => (length * rem * devicePixelRatio) / 14),
        points: { show: false },
      })),
    ],
    hooks: { draw: [onDraw] },
  };
}

/** The plots of rate, field and coil drive, against the craft's own time. */
export class Plots {
  readonly #views = TRENDS.map((trend) => this.#makeView(trend));
  #samples: Sample[] = [];
  #marks: Happening[] = [];
  #spanS = MOST_SPAN_S;

  /** Forgets everything, for a console that has been started afresh. */
  clear(): void {
    [this.#samples, this.#marks] = [[], []];
  }

  /** Adds what is new. */
  update(samples: readonly Sample[], happenings: readonly Happening[], status: Status | undefined): void {
    this.#spanS = MOST_SPAN_S * Math.max(1, status?.simulator?.speed ?? 1);
    this.#samples = [...this.#samples, ...samples].slice(-SAMPLES_SHOWN);
    this.#marks = [...this.#marks, ...happenings.filter(({ mark }) => mark)].slice(-SAMPLES_SHOWN);
    for (const update of this.#views) update(status?.gaps ?? {}, samples.length + happenings.length > 0);
  }

  get #shown(): Sample[] {
    return this.#samples.filter(({ atS }) => this.#nowS - atS <= this.#spanS);
  }

  get #nowS(): number {
    return this.#samples.at(-1)?.atS ?? 0;
  }

  #makeView(trend: Trend): (gaps: Status['gaps'], hasNews: boolean) => void {
    const lines = LINES.slice(0, trend.key === 'rate' ? 4 : 3);
    const values = lines.map(() => make('b'));
    const keys = lines.map(({ name }, i) =>
      make('span', { className: `key ${name}` }, name, values[i] ?? ''),
    );
    const [gap, area] = [make('p', { className: 'gap' }), make('div', { className: 'area' })];
    const heading = make('h2', {}, trend.title, ' ', make('small', {}, trend.unit));
    part('plots').append(
      make('figure', { id: `${trend.key}-plot` }, make('figcaption', {}, heading, gap, ...keys), area),
    );

    const columnsOf = (shown = this.#shown): Plot.AlignedData => [
      shown.map(({ atS }) => atS - this.#nowS),
      ...lines.map((_, i) => shown.map(({ [trend.key]: row }) => (i < 3 ? (row[i] ?? null) : sizeOf(row)))),
    ];
    const onDraw = (plot: Plot): void => drawMarks(plot, this.#marks, this.#nowS, trend === TRENDS[0]);
    let plot: Plot | undefined;
    // Made anew, since its fonts and margins follow the size of the window too.
    new ResizeObserver(() => {
      plot?.destroy();
      const size = { width: area.clientWidth, height: area.clientHeight };
      plot = new UPlot({ ...optionsFor(trend, lines.length, onDraw), ...size }, columnsOf(), area);
    }).observe(area);

    return (gaps, hasNews) => {
      const why = gaps[trend.key];
      show(gap, why === undefined ? '' : `No data: ${why.replace(/: .*/, '')}`).title = why ?? '';
      if (!hasNews) return;
      const columns = columnsOf();
      plot?.setData(columns);
      values.forEach((value, i) => show(value, columns[i + 1]?.at(-1)?.toFixed(trend.decimals) ?? '–'));
    };
  }
}
