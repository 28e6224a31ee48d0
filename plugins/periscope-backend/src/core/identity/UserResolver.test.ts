import { mockCredentials, mockServices } from '@backstage/backend-test-utils';
import { catalogServiceMock } from '@backstage/plugin-catalog-node/testUtils';
import { group, user } from '../../__testUtils__/entities';
import { UserResolver } from './UserResolver';

function users(entities, ownershipEntityRefs = []) {
  return new UserResolver({
    auth: mockServices.auth(),
    catalog: catalogServiceMock({ entities }),
    logger: mockServices.logger.mock(),
    permissions: mockServices.permissions(),
    userInfo: mockServices.userInfo({ ownershipEntityRefs }),
  });
}

describe('Users', () => {
  it('trusts the token only for groups that the catalog does not know', async () => {
    const found = await users(
      [user('ann', 'now'), group('now'), group('left', 'left-parent')],
      ['user:default/ann', 'group:default/left', 'Group:default/From-SSO'],
    ).find(mockCredentials.user('user:default/Ann'));
    expect(found).toMatchObject({
      ref: 'user:default/ann',
      groups: ['group:default/from-sso', 'group:default/now'],
    });
  });

  it.each([
    '',
    'user:default/',
    'system:admin',
    'group:default/a',
    'user:default/a\r\nb',
    'user:default/é',
  ])('rejects the user name %j', async userEntityRef => {
    await expect(
      users([]).find({ principal: { userEntityRef } }),
    ).rejects.toThrow('cannot use as a Kubernetes user name');
  });
});
