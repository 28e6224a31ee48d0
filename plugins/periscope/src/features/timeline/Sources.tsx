import { TimelineSource } from '@periscope/plugin-periscope-common';
import { ageOf } from '../../components/ageOf';
import styles from './Timeline.module.css';

const TITLES: Record<TimelineSource['source'], string> = {
  rollouts: 'Rollouts',
  helm: 'Helm revisions',
  config: 'ConfigMaps and Secrets',
  events: 'Events',
  records: 'Audit records',
};

/** An empty stretch of the timeline means nothing before a source begins. */
export function Sources({
  sources,
}: {
  sources: TimelineSource[];
}): JSX.Element {
  return (
    <details className={styles.sources}>
      <summary>How far back each source reaches</summary>
      <ul>
        {Object.entries(TITLES).map(([id, title]) => {
          const own = sources.filter(({ source }) => source === id);
          const limits = [...new Set(own.map(({ limit }) => limit))].join(' ');
          const reach = own
            .flatMap(({ cluster, since }) =>
              since ? `${ageOf(since)} on ${cluster}` : [],
            )
            .join(', ');
          return (
            own.length > 0 && (
              <li key={id}>
                <strong>{title}:</strong> {limits}{' '}
                {reach ? `Back to ${reach}.` : 'None was found.'}
              </li>
            )
          );
        })}
      </ul>
    </details>
  );
}
