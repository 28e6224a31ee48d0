import * as common from '@periscope/plugin-periscope-common';
import { RESERVED_GROUP } from './IdentityRule';

describe('IdentityRule', () => {
  it('reserves the groups that the portal reserves', () => {
    expect(RESERVED_GROUP).toEqual(common.RESERVED_GROUP);
  });
});
