import { PolledScreen } from '../../../components/PolledScreen';
import { useAccessAnswer } from '../useAccessAnswer';
import { Matrix } from './Matrix';
import { TierReasons } from './TierReasons';

export function MyAccessView({ cluster }: { cluster: string }): JSX.Element {
  return (
    <PolledScreen
      polled={useAccessAnswer(cluster, 'access')}
      subject="cluster"
      loadingLabel="Finding out who you are to the cluster…"
    >
      {access => (
        <>
          <TierReasons cluster={cluster} access={access} />
          <Matrix cluster={cluster} />
        </>
      )}
    </PolledScreen>
  );
}
