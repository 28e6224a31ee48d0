const HOUR_MS = 3_600_000;

/** Ranges that end now. The URL holds their id, so a bookmark moves on with time. */
export const RANGES = [
  { id: '15m', label: 'Last 15 minutes', ms: HOUR_MS / 4 },
  { id: '1h', label: 'Last hour', ms: HOUR_MS },
  { id: '24h', label: 'Last 24 hours', ms: 24 * HOUR_MS },
  { id: '7d', label: 'Last 7 days', ms: 7 * 24 * HOUR_MS },
  { id: '30d', label: 'Last 30 days', ms: 30 * 24 * HOUR_MS },
];
