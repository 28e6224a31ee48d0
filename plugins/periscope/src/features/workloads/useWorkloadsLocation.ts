import { WorkloadItem } from '@periscope/plugin-periscope-common';
import { useLocation, useNavigate } from 'react-router-dom';
import { Focus, focusOf, focusParameters } from '../../routes';
import { Sort, SORTS } from './itemRows';

export function focusOn(
  cluster: string,
  { apiVersion, kind, namespace, name }: WorkloadItem,
): Focus {
  return {
    cluster,
    apiGroup: apiVersion.split('/').slice(0, -1).join(),
    kind,
    namespace: namespace || undefined,
    name,
  };
}

/** The tab's state is its URL, so that a filter or an open drawer can be shared. */
export function useWorkloadsLocation(): {
  filter: string;
  sort: Sort;
  focus?: Focus;
  /** Which of the drawer's tabs is open. */
  view: string;
  /** The action whose dialog opens with the drawer. */
  action: string;
  hrefOf(focus: Focus, view?: string, action?: string): string;
  /** An empty value removes its parameter. */
  change(parameters: Record<string, string>): void;
} {
  const { pathname, search } = useLocation();
  const navigate = useNavigate();
  const query = new URLSearchParams(search);
  const hrefWith = (parameters: Record<string, string>): string => {
    const all = Object.entries({ ...Object.fromEntries(query), ...parameters });
    return `${pathname}?${new URLSearchParams(all.filter(([, value]) => value))}`;
  };
  return {
    filter: query.get('filter') ?? '',
    sort:
      (Object.keys(SORTS) as Sort[]).find(sort => sort === query.get('sort')) ??
      'kind',
    focus: focusOf(query),
    view: query.get('view') ?? '',
    action: query.get('action') ?? '',
    hrefOf: (focus, view = '', action = '') =>
      hrefWith({ ...focusParameters(focus), view, action }),
    change: parameters => navigate(hrefWith(parameters), { replace: true }),
  };
}
