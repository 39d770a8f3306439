import { norm } from '../../math/vector';
import type { FlightSample } from '../../sim/study/flight';

const WIDTH = 60;
const HEIGHT = 8;
const EIGHTHS = ' ▁▂▃▄▅▆▇█';

/** The true rate against time, as a filled plot in block characters. */
export function plotRate(samples: readonly FlightSample[]): string {
  const endS = samples.at(-1)?.timeS ?? 0;
  const columns = Array.from({ length: WIDTH }, (_, column) => {
    const sample = samples.find(({ timeS }) => timeS >= endS * (column / (WIDTH - 1)));
    return sample ? norm(sample.rateDegPerS) : 0;
  });
  const top = Math.max(...columns, 0.1);
  const topLabel = `${top.toFixed(top < 10 ? 1 : 0)}°/s`;
  const margin = topLabel.length + 2;
  const rows = Array.from({ length: HEIGHT }, (_, row) => {
    const cells = columns.map((rate) => {
      const eighths = Math.round((rate / top) * HEIGHT * 8) - (HEIGHT - 1 - row) * 8;
      return EIGHTHS.charAt(Math.max(0, Math.min(8, eighths)));
    });
    return `${(row === 0 ? topLabel : '').padStart(margin)} ${row === 0 ? '┤' : '│'}${cells.join('')}`.trimEnd();
  });
  return [
    ...rows,
    `${'0'.padStart(margin)} └${'─'.repeat(WIDTH)}`,
    `${'0'.padStart(margin + 3)}${`${(endS / 60).toFixed(endS < 600 ? 1 : 0)} min`.padStart(WIDTH - 1)}`,
  ].join('\n');
}
