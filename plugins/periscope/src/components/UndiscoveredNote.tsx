import { Alert } from '@backstage/ui';
import { describeUndiscovered } from '@periscope/plugin-periscope-common';

/** Says which API groups the cluster could not describe, and what the screen lacks as a result. */
export function UndiscoveredNote(props: {
  title: string;
  undiscovered: string[] | undefined;
}): JSX.Element | null {
  return props.undiscovered ? (
    <Alert
      role="note"
      status="warning"
      icon
      title={props.title}
      description={`${describeUndiscovered(props.undiscovered)}. Ask your platform team to check the cluster's APIServices.`}
    />
  ) : null;
}
