/** Replaces control characters, so that a name or error text cannot move the cursor. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ');
}

/** Lines up rows of cells in columns. */
export function formatTable(rows: readonly (readonly string[])[]): string {
  const widths: number[] = [];
  for (const row of rows) row.forEach((cell, i) => (widths[i] = Math.max(widths[i] ?? 0, cell.length)));
  const formatRow = (row: readonly string[]): string =>
    row.map((cell, i) => printable(cell).padEnd(widths[i] ?? 0)).join('  ');
  return rows.map((row) => formatRow(row).trimEnd()).join('\n');
}
