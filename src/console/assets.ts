import { readdir, readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { basename, extname, join } from 'node:path';

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
};

/** A file of the page. */
export interface Asset {
  type: string;
  content: Buffer;
}

/** The page's files by URL path. They are read once, so no request ever names a file on disk. */
export async function loadAssets(): Promise<Map<string, Asset>> {
  const folder = join(__dirname, 'browser');
  const ours = (await readdir(folder)).map((name) => join(folder, name));
  const uPlot = ['uPlot.iife.min.js', 'uPlot.min.css'].map((name) =>
    createRequire(__filename).resolve(`uplot/dist/${name}`),
  );
  const assets = new Map<string, Asset>();
  for (const file of [...ours, ...uPlot]) {
    const type = TYPES[extname(file)];
    const path = `/${basename(file)}`.replace('/index.html', '/');
    if (type) assets.set(path, { type, content: await readFile(file) });
  }
  return assets;
}
