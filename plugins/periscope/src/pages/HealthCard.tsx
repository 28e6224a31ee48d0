import { stringifyEntityRef } from '@backstage/catalog-model';
import { useEntity } from '@backstage/plugin-catalog-react';
import { Card, CardBody, CardHeader, Flex, Text } from '@backstage/ui';
import { highestTierFirst } from '../components/highestTierFirst';
import { Link } from '../components/links';
import { Tone, ToneIcon } from '../components/ToneIcon';
import { useWorkloads, Workloads } from '../features/workloads/useWorkloads';
import { useWorkloadLink } from '../routes';

function healthOf({
  status,
  isBusy,
  isWaiting,
  items,
  problems,
  deniedKinds,
  truncatedKinds,
}: Workloads['clusters'][0]): [Tone, string] {
  if (status !== 'ok') {
    return status === 'denied'
      ? ['denied', 'You have no access']
      : ['unsure', isBusy ? 'Busy' : 'Cannot be reached'];
  }
  if (deniedKinds.includes('Pod') || truncatedKinds.includes('Pod')) {
    return ['unsure', 'Not all of its pods can be listed'];
  }
  if (items.length === 0 && !problems?.items.length) {
    return ['neutral', isWaiting ? 'Asking…' : 'Not deployed'];
  }
  const pods = items.filter(
    ({ kind, health }) => kind === 'Pod' && health !== 'idle',
  );
  const ready = `${pods.filter(({ health }) => health === 'healthy').length} of ${pods.length} pods ready`;
  const [worst, ...others] = problems?.items ?? [];
  if (worst) {
    const more = others.length + (problems?.omitted ?? 0);
    return [
      worst.severity === 'error' ? 'bad' : 'warning',
      `${ready}. ${worst.object.name}: ${worst.summary}${more > 0 ? ` And ${more} more.` : ''}`,
    ];
  }
  return [
    !problems || items.some(({ health }) => health === 'progressing')
      ? 'waiting'
      : 'good',
    ready,
  ];
}

/** One line for each cluster, on the entity's overview page. */
export function HealthCard(): JSX.Element {
  const { value, failure } = useWorkloads({
    entityRef: stringifyEntityRef(useEntity().entity),
    healthOnly: true,
  });
  const href = useWorkloadLink()?.();
  return (
    <Card role="region" aria-label="Kubernetes health">
      <CardHeader>
        <Flex align="center" justify="between">
          <Text as="h3" variant="title-x-small" weight="bold">
            Kubernetes
          </Text>
          {href && <Link href={href}>See workloads</Link>}
        </Flex>
      </CardHeader>
      <CardBody>
        <Flex direction="column" gap="3">
          {(failure || !value) && (
            <Text>{failure?.message ?? 'Asking the clusters…'}</Text>
          )}
          {value?.clusters.length === 0 && (
            <Text>No clusters are registered.</Text>
          )}
          {value?.clusters.toSorted(highestTierFirst).map(cluster => {
            const [tone, words] = healthOf(cluster);
            return (
              <Flex key={cluster.name} gap="2">
                <ToneIcon tone={tone} />
                <Text>
                  <strong>{cluster.title}:</strong> {words}
                </Text>
              </Flex>
            );
          })}
        </Flex>
      </CardBody>
    </Card>
  );
}
