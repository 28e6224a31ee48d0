import { stringifyEntityRef } from '@backstage/catalog-model';
import {
  MissingAnnotationEmptyState,
  useEntity,
} from '@backstage/plugin-catalog-react';
import {
  ANNOTATION_ID,
  isPeriscopeAvailable,
} from '@periscope/plugin-periscope-common';
import { WorkloadsScreen } from '../features/workloads/WorkloadsScreen';
import { DRAWER_SLOTS } from './drawerSlots';

export function WorkloadsTab(): JSX.Element {
  const { entity } = useEntity();
  return isPeriscopeAvailable(entity) ? (
    <WorkloadsScreen
      subject={{ entityRef: stringifyEntityRef(entity) }}
      drawerSlots={DRAWER_SLOTS}
    />
  ) : (
    <MissingAnnotationEmptyState annotation={ANNOTATION_ID} />
  );
}
