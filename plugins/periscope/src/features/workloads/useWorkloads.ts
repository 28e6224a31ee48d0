import { useApi } from '@backstage/frontend-plugin-api';
import {
  ClusterWorkloads,
  ListingSubject,
  ServiceScope,
  UsageByPod,
} from '@periscope/plugin-periscope-common';
import { useCallback, useEffect, useState } from 'react';
import { Failure } from '../../api/describeFailure';
import { LiveListener } from '../../api/LiveConnection';
import { periscopeApiRef } from '../../api/PeriscopeApi';
import { useClients } from '../../hooks/useClients';
import { Polled, usePolling } from '../../hooks/usePolling';
import { byName, idOf } from './itemRows';

const POLL_INTERVAL_MS = 5000;

export interface Workloads {
  scope: ServiceScope;
  clusters: Array<
    ClusterWorkloads & { isWaiting?: boolean; usage?: UsageByPod }
  >;
}

interface Live {
  value?: Workloads;
  failure?: Failure;
  isDown?: boolean;
}

const UNANSWERED = {
  status: 'ok' as const,
  items: [],
  deniedKinds: [],
  truncatedKinds: [],
  failedKinds: [],
  isWaiting: true,
};

function withMessage(
  { value }: Live,
  message: Parameters<LiveListener['onMessage']>[0],
): Live {
  if (message.type === 'error') {
    return { failure: message };
  }
  if (message.type === 'service') {
    return {
      value: {
        scope: message.scope,
        clusters: message.clusters.map(known => ({ ...UNANSWERED, ...known })),
      },
    };
  }
  const { cluster, removed, usage } = message;
  const update = (old: Workloads['clusters'][0]): Workloads['clusters'][0] => {
    const outdated = new Set([...removed, ...cluster.items.map(idOf)]);
    // Kept in order, which makes each later sort of thousands nearly free.
    const items = [
      ...old.items.filter(item => !outdated.has(idOf(item))),
      ...cluster.items,
    ].sort(byName);
    return { ...cluster, items, usage: usage ?? old.usage };
  };
  return {
    value: value && {
      ...value,
      clusters: value.clusters.map(old =>
        old.name === cluster.name ? update(old) : old,
      ),
    },
  };
}

/** Some objects: over the WebSocket, and by polling for as long as that is down or blocked. */
export function useWorkloads(
  subject: ListingSubject,
): Polled<Workloads> & { isLive: boolean } {
  // As text, so that an equal subject is the same one.
  const key = JSON.stringify(subject);
  const api = useApi(periscopeApiRef);
  const clients = useClients();
  const [live, setLive] = useState<Live & { of?: string }>({});
  const [attempts, setAttempts] = useState(0);

  useEffect(() => {
    const change = (next: (before: Live) => Live): void =>
      setLive(before => ({
        ...next(before.of === key ? before : {}),
        of: key,
      }));
    return clients.workloads.watch(JSON.parse(key), {
      onMessage: message => change(before => withMessage(before, message)),
      onDown: () => change(before => ({ value: before.value, isDown: true })),
    });
  }, [clients, key, attempts]);

  const { value, failure, isDown = false }: Live = live.of === key ? live : {};
  const load = useCallback(
    async (signal: AbortSignal) => {
      if (!isDown) {
        return undefined;
      }
      const asked: ListingSubject = JSON.parse(key);
      return 'entityRef' in asked
        ? api.getWorkloads(asked.entityRef, { signal })
        : clients.workloads.objects(asked, signal);
    },
    [api, clients, key, isDown],
  );
  const polled = usePolling(load, isDown ? POLL_INTERVAL_MS : undefined);
  return isDown
    ? {
        ...polled,
        value:
          polled.value ?? (polled.failure?.status === 403 ? undefined : value),
        isLive: false,
      }
    : {
        value,
        failure,
        refresh: () => setAttempts(attempts + 1),
        isLive: true,
      };
}
