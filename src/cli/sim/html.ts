import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { packageFile, packageVersion } from '../../package-info';
import type { Chart } from './browser/chart';

/** Makes any text safe as HTML content or as a quoted attribute. */
export const escapeHtml = (text: string): string =>
  text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);

/** A table whose first row is its header. */
export function tableHtml(rows: readonly (readonly string[])[]): string {
  const rowHtml = (row: readonly string[], index: number): string => {
    const tag = index === 0 ? 'th' : 'td';
    return `<tr>${row.map((cell) => `<${tag}>${escapeHtml(cell)}</${tag}>`).join('')}</tr>`;
  };
  return `<div class="table"><table>${rows.map(rowHtml).join('\n')}</table></div>`;
}

/** A heading and a plot, which the page's script draws. */
export function chartHtml(chart: Chart): string {
  const shortened = (_: string, value: unknown): unknown =>
    typeof value === 'number' ? Number(value.toPrecision(6)) : value;
  // Without a `<`, no name can close the script element.
  const json = JSON.stringify(chart, shortened).replaceAll('<', '\\u003c');
  return `<h2>${escapeHtml(chart.title)}</h2><div data-chart><script type="application/json">${json}</script></div>`;
}

/** A whole page with its scripts and styles inside it, so that it works offline. */
export function pageHtml(title: string, subtitle: string, sections: readonly string[]): string {
  const ours = (name: string): string => readFileSync(packageFile('dist/src/cli/sim/browser', name), 'utf8');
  const uPlot = (name: string): string =>
    readFileSync(createRequire(__filename).resolve(`uplot/dist/${name}`), 'utf8');
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<style>${uPlot('uPlot.min.css')}\n${ours('report.css')}</style>
<h1>${escapeHtml(title)}</h1>
<p>${escapeHtml(subtitle)}</p>
${sections.join('\n')}
<p><br>Simulated by flatsat ${packageVersion()}: real managers on chip models. Drag across a plot to zoom, and double-click to go back.</p>
<script>${uPlot('uPlot.iife.min.js')}</script>
<script>${ours('draw-charts.js')}</script>
</html>
`;
}
