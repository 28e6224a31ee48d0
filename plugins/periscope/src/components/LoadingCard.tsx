import { Card, CardBody, Flex, Skeleton, Text } from '@backstage/ui';

export function LoadingCard({ label }: { label: string }): JSX.Element {
  return (
    <Card>
      <CardBody>
        <Flex direction="column" gap="4" py="3" role="status">
          <Text color="secondary">{label}</Text>
          {['100%', '100%', '60%'].map((width, row) => (
            <Skeleton key={row} width={width} height={24} />
          ))}
        </Flex>
      </CardBody>
    </Card>
  );
}
