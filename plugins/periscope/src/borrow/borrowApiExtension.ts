import {
  ApiBlueprint,
  discoveryApiRef,
  fetchApiRef,
} from '@backstage/frontend-plugin-api';
import { borrowApiRef } from './BorrowApi';
import { BorrowClient } from './BorrowClient';

export const borrowApiExtension = ApiBlueprint.make({
  name: 'borrow',
  params: define =>
    define({
      api: borrowApiRef,
      deps: { discoveryApi: discoveryApiRef, fetchApi: fetchApiRef },
      factory: ({ discoveryApi, fetchApi }) =>
        new BorrowClient(discoveryApi, fetchApi),
    }),
});
