import { Text } from '@backstage/ui';
import { Problem } from '@periscope/plugin-periscope-common';
import { useEffect, useState } from 'react';
import { describeFailure } from '../../../api/describeFailure';
import { CodeBlock } from '../../../components/CodeBlock';
import { LockNote } from '../../../components/LockNote';
import { useClients } from '../../../hooks/useClients';
import { useEntityRef } from '../../../hooks/useEntityRef';
import { Focus } from '../../../routes';

/** The last lines of a container's failed run. They stay until those of the next crash have arrived. */
export function CrashLog({
  pod,
  container,
  run,
}: {
  pod: Focus;
  container: string;
  run?: string;
}): JSX.Element | null {
  const clients = useClients();
  const entityRef = useEntityRef();
  const [log, setLog] = useState<Problem['log']>();
  const { cluster, kind, namespace, name } = pod;
  useEffect(() => {
    const over = new AbortController();
    clients.workloads
      .problem(
        { cluster, kind, namespace, name, container },
        entityRef,
        over.signal,
      )
      .then(
        problem => problem?.log?.container === container && setLog(problem.log),
        error =>
          over.signal.aborted ||
          setLog({ container, message: describeFailure(error).message }),
      );
    return () => over.abort();
  }, [clients, entityRef, cluster, kind, namespace, name, container, run]);

  if (log?.message) {
    return <LockNote>Its log is not shown. {log.message}</LockNote>;
  }
  if (log?.text === '') {
    return <Text color="secondary">The container printed nothing.</Text>;
  }
  return log?.text ? (
    <CodeBlock
      label={`Last log lines of ${container}`}
      text={log.text}
      maxHeight={160}
    />
  ) : null;
}
