import { Button, Flex, Text } from '@backstage/ui';
import { ClusterWorkloads } from '@periscope/plugin-periscope-common';
import { useState } from 'react';
import { ProblemNote } from './ProblemNote';

/** Each one that is shown may read a log, which is an audit record. */
const SHOWN_AT_FIRST = 5;

/** What the backend has found wrong on one cluster, the worst first. */
export function Problems({
  cluster,
  problems,
}: {
  cluster: string;
  problems: ClusterWorkloads['problems'];
}): JSX.Element {
  const [showsAll, setShowsAll] = useState(false);
  const { items = [], omitted = 0 } = problems ?? {};
  const shown = showsAll ? items : items.slice(0, SHOWN_AT_FIRST);
  return (
    <>
      {shown.map((problem, index) => (
        <ProblemNote
          key={JSON.stringify([problem.code, problem.object, problem.summary])}
          cluster={cluster}
          problem={problem}
          showsLog={index < SHOWN_AT_FIRST}
        />
      ))}
      {shown.length < items.length && (
        <Flex>
          <Button
            variant="secondary"
            size="small"
            onPress={() => setShowsAll(true)}
          >
            Show all {items.length} problems
          </Button>
        </Flex>
      )}
      {showsAll && omitted > 0 && (
        <Text color="secondary">
          There are {omitted} more. Sort by health to find their objects.
        </Text>
      )}
    </>
  );
}
