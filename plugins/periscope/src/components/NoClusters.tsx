import { Card, CardBody } from '@backstage/ui';
import { EmptyNote } from './EmptyNote';

export function NoClusters(): JSX.Element {
  return (
    <Card>
      <CardBody>
        <EmptyNote title="No clusters are registered">
          Ask your platform team to add one to the catalog, as a Resource of
          type kubernetes-cluster.
        </EmptyNote>
      </CardBody>
    </Card>
  );
}
