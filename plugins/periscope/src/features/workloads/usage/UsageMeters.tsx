import { Flex, Text } from '@backstage/ui';
import LinearProgress from '@material-ui/core/LinearProgress';
import { makeStyles } from '@material-ui/core/styles';
import { Usage } from '@periscope/plugin-periscope-common';
import { COLORS, tint } from '../../../components/colors';
import { Tooltip } from '../../../components/Tooltip';
import { describeUsage } from './describeUsage';

const useStyles = makeStyles(
  {
    meters: {
      display: 'grid',
      gap: 2,
      width: '100%',
      maxWidth: 220,
      whiteSpace: 'nowrap',
      fontVariantNumeric: 'tabular-nums',
    },
    track: {
      height: 3,
      borderRadius: 'var(--bui-radius-full)',
      background: tint('var(--bui-fg-secondary)', 25),
    },
    within: { background: 'var(--bui-fg-secondary)' },
    over: { background: COLORS.warning },
  },
  { name: 'PeriscopeUsageMeters' },
);

/** CPU and memory, each with a bar that is full at its request. */
export function UsageMeters({ usage }: { usage: Usage }): JSX.Element {
  const classes = useStyles();
  return (
    <div className={classes.meters}>
      {describeUsage(usage).map(({ resource, text, share }) => (
        <Tooltip
          key={resource}
          title={
            share === undefined
              ? ''
              : `${Math.round(share * 100)}% of the request`
          }
        >
          <div>
            <Flex justify="between" gap="2">
              <Text variant="body-small" color="secondary">
                {resource}
              </Text>{' '}
              <Text variant="body-small">{text}</Text>
            </Flex>
            {share !== undefined && (
              <LinearProgress
                aria-hidden
                variant="determinate"
                value={Math.min(1, share) * 100}
                classes={{
                  root: classes.track,
                  bar: share > 1 ? classes.over : classes.within,
                }}
              />
            )}
          </div>
        </Tooltip>
      ))}
    </div>
  );
}
