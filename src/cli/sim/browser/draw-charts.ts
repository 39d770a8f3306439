// The report's script. It is inlined in the page after uPlot, so it has no imports.
type Chart = import('./chart').Chart;
type Plot = import('uplot');
const UPlot = (window as unknown as { uPlot: typeof import('uplot') }).uPlot;

// The style sheet lines the state timeline up with these.
const AXIS_WIDTH = 80;
const RIGHT_PADDING = 16;

function drawMarks(plot: Plot, marks: NonNullable<Chart['marks']>): void {
  const { ctx, bbox } = plot;
  const pixel = devicePixelRatio;
  ctx.save();
  ctx.beginPath();
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
  ctx.clip();
  ctx.font = `${12 * pixel}px system-ui, sans-serif`;
  ctx.textAlign = 'left';
  ctx.textBaseline = 'top';
  marks.forEach(({ from, to, label }, index) => {
    const left = plot.valToPos(from, 'x', true);
    ctx.fillStyle = '#d1242f1a';
    ctx.fillRect(left, bbox.top, plot.valToPos(to, 'x', true) - left, bbox.height);
    ctx.fillStyle = '#d1242f';
    ctx.fillRect(left, bbox.top, pixel, bbox.height);
    const labelLeft = Math.min(left + 4 * pixel, bbox.left + bbox.width - ctx.measureText(label).width);
    ctx.fillText(label, labelLeft, bbox.top + (2 + 14 * (index % 3)) * pixel);
  });
  ctx.restore();
}

function drawChart(holder: HTMLElement, chart: Chart): void {
  const { xLabel, yUnit, height, x, series, isStepped, marks = [] } = chart;
  const grid = { stroke: '#eaeef2', width: 1 };
  const paths = isStepped ? { paths: UPlot.paths.stepped?.({ align: 1 }), spanGaps: true } : {};
  const plot = new UPlot(
    {
      width: holder.clientWidth,
      height,
      padding: [8, RIGHT_PADDING, 0, 0],
      scales: { x: { time: false } },
      cursor: { sync: { key: xLabel } },
      axes: [
        { grid, label: xLabel, size: 28, labelSize: 18, labelFont: '12px system-ui, sans-serif' },
        { grid, label: yUnit, size: AXIS_WIDTH - 20, labelSize: 20, labelFont: '12px system-ui, sans-serif' },
      ],
      series: [
        { label: xLabel },
        ...series.map(({ label, color, width = 1, dash }) => ({
          label,
          stroke: color,
          width,
          dash,
          points: { show: false },
          ...paths,
        })),
      ],
      hooks: { draw: [(drawn) => drawMarks(drawn, marks)] },
    },
    [x, ...series.map(({ y }) => y)],
    holder,
  );
  addEventListener('resize', () => plot.setSize({ width: holder.clientWidth, height }));
}

for (const holder of Array.from(document.querySelectorAll<HTMLElement>('[data-chart]')))
  drawChart(holder, JSON.parse(holder.querySelector('script')?.textContent ?? '') as Chart);
