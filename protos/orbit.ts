/** A circular orbit, or the two lines of a TLE. */
export type Orbit = { altitudeKm: number; inclinationDeg: number } | { tle: readonly [string, string] };
