import { Alert } from '@backstage/ui';
import { ButtonLink } from '../../components/links';
import { Run } from './useApplyRun';
import { Preview } from './usePreview';

/** How the last run ended; or else why the draft cannot be checked. */
export function RunNotice(props: {
  run?: Run;
  preview: Preview;
  workloadsHref?: string;
}): JSX.Element | null {
  const { run, preview } = props;
  if (run?.report) {
    const { ok, message } = run.report;
    const isApplied = ok && !run.isDry;
    const goodStatus = isApplied ? 'success' : 'info';
    return (
      <Alert
        role="alert"
        icon
        status={ok ? goodStatus : 'danger'}
        title={run.isDry ? `Dry run: ${message}` : message}
        customActions={
          isApplied &&
          props.workloadsHref && (
            <ButtonLink variant="secondary" href={props.workloadsHref}>
              See workloads
            </ButtonLink>
          )
        }
      />
    );
  }
  if (run?.interruption) {
    return (
      <Alert
        role="alert"
        icon
        status="warning"
        title="The run did not finish"
        description={run.interruption}
      />
    );
  }
  const error = preview.fileError ?? preview.accessFailure;
  const title = preview.fileError
    ? 'The file cannot be read'
    : 'Your access could not be checked';
  return error && !run ? (
    <Alert
      role="alert"
      icon
      status="danger"
      title={title}
      description={error.message}
    />
  ) : null;
}
