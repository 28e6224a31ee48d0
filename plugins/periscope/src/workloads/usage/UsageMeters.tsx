import { Text } from '@backstage/ui';
import { Usage } from '@periscope/plugin-periscope-common';
import { describeUsage } from './describeUsage';
import styles from './UsageMeters.module.css';

/** CPU and memory, each with a bar that is full at its request. */
export function UsageMeters({ usage }: { usage: Usage }): JSX.Element {
  return (
    <div className={styles.meters}>
      {describeUsage(usage).map(({ resource, text, share }) => (
        <div
          key={resource}
          title={
            share === undefined
              ? undefined
              : `${Math.round(share * 100)}% of the request`
          }
        >
          <div className={styles.figures}>
            <Text variant="body-small" color="secondary">
              {resource}
            </Text>{' '}
            <Text variant="body-small">{text}</Text>
          </div>
          {share !== undefined && (
            <div className={styles.track} aria-hidden>
              <div
                className={share > 1 ? styles.over : styles.within}
                style={{ width: `${Math.min(1, share) * 100}%` }}
              />
            </div>
          )}
        </div>
      ))}
    </div>
  );
}
