import { ApiProvider } from '@backstage/core-app-api';
import { compatWrapper } from '@backstage/core-compat-api';
import {
  AlertApi,
  alertApiRef,
  AlertMessage,
  ApiHolder,
  useApiHolder,
} from '@backstage/core-plugin-api';
import { ToastApi, toastApiRef } from '@backstage/frontend-plugin-api';
import { ReactNode, useMemo } from 'react';

const SEVERITIES: Record<string, AlertMessage['severity']> = {
  success: 'success',
  warning: 'warning',
  danger: 'error',
};

/** Gives a screen the APIs that a legacy app may lack: the new system's route resolution, and toasts. */
export function NewSystemApis(props: { children: ReactNode }): JSX.Element {
  const appApis = useApiHolder();
  const apis = useMemo(() => missingFrom(appApis), [appApis]);
  return <ApiProvider apis={apis}>{compatWrapper(props.children)}</ApiProvider>;
}

function missingFrom(appApis: ApiHolder): ApiHolder {
  const alerts = appApis.get(alertApiRef);
  const toasts = appApis.get(toastApiRef) ?? (alerts && asToasts(alerts));
  return {
    get: <T,>({ id }: { id: string }) =>
      id === toastApiRef.id ? (toasts as T) : undefined,
  };
}

function asToasts(alerts: AlertApi): ToastApi {
  return {
    post({ title, description, status = 'success', timeout }) {
      alerts.post({
        message: [title, description]
          .filter(part => typeof part === 'string')
          .join(': '),
        severity: SEVERITIES[status] ?? 'info',
        display: timeout ? 'transient' : 'permanent',
      });
      return { close: () => {} };
    },
  };
}
