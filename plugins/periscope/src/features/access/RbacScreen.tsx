import { Alert, Flex } from '@backstage/ui';
import { MAX_RBAC_ITEMS } from '@periscope/plugin-periscope-common';
import { ReactNode } from 'react';
import { AccessAnswers } from '../../api/clients/AccessClient';
import { Link } from '../../components/links';
import { LockNote } from '../../components/LockNote';
import { PolledScreen } from '../../components/PolledScreen';
import { UndiscoveredNote } from '../../components/UndiscoveredNote';
import { useAccessAnswer } from './useAccessAnswer';
import { useAccessLocation } from './useAccessLocation';

const LIST = new Intl.ListFormat('en', { type: 'disjunction' });

/** An answer made from the roles and bindings that the user may read, with what it leaves out. */
export function RbacScreen<
  Route extends keyof AccessAnswers & `rbac/${string}`,
>(props: {
  cluster: string;
  route: Route;
  query: Record<string, string>;
  children(answer: AccessAnswers[Route]): ReactNode;
}): JSX.Element {
  const { cluster, route, query, children } = props;
  const polled = useAccessAnswer(cluster, route, query);
  const { hrefOf } = useAccessLocation();
  return (
    <Flex direction="column" gap="3">
      <PolledScreen
        polled={polled}
        subject="roles and bindings"
        loadingLabel="Reading the roles and bindings…"
      >
        {answer => (
          <>
            {answer.unread.length > 0 && (
              <Alert
                role="note"
                status="warning"
                icon
                title="This answer is partial"
                description={`You may not list every ${LIST.format(answer.unread)} that affects it, or there are too many to read.`}
              />
            )}
            {'undiscovered' in answer && (
              <UndiscoveredNote
                title="Rules for some API groups were not checked"
                undiscovered={answer.undiscovered}
              />
            )}
            {'isTruncated' in answer && answer.isTruncated && (
              <Alert
                role="note"
                status="warning"
                icon
                title="This answer is cut short"
                description={`It has the first ${MAX_RBAC_ITEMS}. Ask about one namespace or object.`}
              />
            )}
            {children(answer)}
          </>
        )}
      </PolledScreen>
      {polled.failure?.status === 403 && (
        <LockNote>
          This is worked out from the cluster's roles and bindings, which
          Periscope reads as you. <Link href={hrefOf('mine')}>My access</Link>{' '}
          does not need that permission.
        </LockNote>
      )}
    </Flex>
  );
}
