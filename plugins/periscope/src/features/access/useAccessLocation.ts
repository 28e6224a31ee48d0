import { useLocation, useNavigate } from 'react-router-dom';

export const VIEWS = {
  mine: 'My access',
  'who-can': 'Who can',
  roles: 'Roles of',
  review: 'Review',
} as const;

export type View = keyof typeof VIEWS;

/** An empty value removes its parameter. */
type Parameters = Record<string, string | undefined>;

/** The view's state is its URL, so that any question can be shared. */
export function useAccessLocation(): {
  view: View;
  /** Empty if the URL does not have it. */
  get(parameter: string): string;
  /** To another view, in the same namespace. */
  hrefOf(view: View, parameters?: Parameters): string;
  change(parameters: Parameters): void;
  open(view: View): void;
} {
  const { pathname, search } = useLocation();
  const navigate = useNavigate();
  const query = new URLSearchParams(search);
  const get = (parameter: string): string => query.get(parameter) ?? '';
  const hrefWith = (parameters: Parameters): string => {
    const given = Object.entries(parameters).flatMap(([key, value]) =>
      value ? [[key, value]] : [],
    );
    return `${pathname}?${new URLSearchParams(given)}`;
  };
  const hrefOf = (view: View, parameters?: Parameters): string =>
    hrefWith({ view, namespace: get('namespace'), ...parameters });
  return {
    view:
      (Object.keys(VIEWS) as View[]).find(view => view === get('view')) ??
      'mine',
    get,
    hrefOf,
    change: parameters =>
      navigate(hrefWith({ ...Object.fromEntries(query), ...parameters }), {
        replace: true,
      }),
    open: view => navigate(hrefOf(view)),
  };
}
