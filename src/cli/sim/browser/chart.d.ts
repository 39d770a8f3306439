/** One plot of a report, as the page's script gets it. */
export interface Chart {
  title: string;
  xLabel: string;
  yUnit: string;
  height: number;
  /** Rising. */
  x: number[];
  series: { label: string; color: string; y: (number | null)[]; width?: number; dash?: number[] }[];
  /** Draws steps, as for a cumulative distribution. */
  isStepped?: boolean;
  /** Stretches of x to shade and name. */
  marks?: { from: number; to: number; label: string }[];
}
