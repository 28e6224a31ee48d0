import { useLocation, useParams } from 'react-router-dom';

/** The path of the page or tab that is on screen, and the segments below it. */
export function useSubPath(): { base: string; segments: string[] } {
  const segments = (useParams()['*'] ?? '').split('/').filter(Boolean);
  const all = useLocation().pathname.split('/').filter(Boolean);
  return {
    base: `/${all.slice(0, all.length - segments.length).join('/')}`,
    segments,
  };
}
