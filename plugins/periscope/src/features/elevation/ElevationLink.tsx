import { ButtonLink } from '../../components/links';
import { useElevation } from '../../hooks/useElevation';

/** Leads to the requests, for those who may make or decide any. `base` is the path of Periscope's page. */
export function ElevationLink({ base }: { base: string }): JSX.Element | null {
  const { status } = useElevation();
  if (!status?.isApprover && !status?.offers.length && !status?.own.length) {
    return null;
  }
  const waiting = status.others.filter(({ state }) => state === 'pending');
  return (
    <ButtonLink variant="secondary" href={`${base}/borrow`}>
      {waiting.length > 0
        ? `Temporary access (${waiting.length} to decide)`
        : 'Temporary access'}
    </ButtonLink>
  );
}
