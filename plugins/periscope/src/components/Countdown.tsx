import { useEffect, useState } from 'react';
import { useElevation } from '../hooks/useElevation';

const twoDigits = (count: number): string => String(count).padStart(2, '0');

/** The time that is left by the backend's clock, such as "1:05:09" or "4:30". */
export function Countdown({ until }: { until: string }): JSX.Element {
  const { skewMs } = useElevation();
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = window.setInterval(() => setNow(Date.now()), 1000);
    return () => window.clearInterval(timer);
  }, []);

  const left = Math.max(
    0,
    Math.floor((Date.parse(until) - skewMs - now) / 1000),
  );
  const hours = Math.floor(left / 3600);
  const minutes = Math.floor(left / 60) % 60;
  return (
    <span role="timer" style={{ fontVariantNumeric: 'tabular-nums' }}>
      {hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:
      {twoDigits(left % 60)}
    </span>
  );
}
