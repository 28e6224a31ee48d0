import { useApi } from '@backstage/frontend-plugin-api';
import { useCallback, useState } from 'react';
import { periscopeApiRef } from '../api/PeriscopeApi';
import { useOnGrantChange } from '../hooks/useOnGrantChange';
import { usePolling } from '../hooks/usePolling';
import { ReasonField } from './ReasonField';

/** A form's field for the user's reason, which is required where the cluster says so. */
export function useReason(
  cluster: string | undefined,
  {
    isAlwaysRequired,
    isCompact,
  }: { isAlwaysRequired?: boolean; isCompact?: boolean } = {},
): { field: JSX.Element; reason?: string; isMissing: boolean } {
  const api = useApi(periscopeApiRef);
  const [text, setText] = useState('');
  // If this fails, the field stays optional, and the backend's error asks for it.
  const { value, refresh } = usePolling(
    useCallback((signal: AbortSignal) => api.whoAmI({ signal }), [api]),
  );
  useOnGrantChange(refresh);
  const isRequired = Boolean(
    isAlwaysRequired || (cluster && value?.reasonRequiredOn?.includes(cluster)),
  );
  const reason = text.trim() || undefined;
  return {
    field: (
      <ReasonField
        isCompact={isCompact}
        value={text}
        isRequired={isRequired}
        onChange={setText}
      />
    ),
    reason,
    isMissing: isRequired && !reason,
  };
}
