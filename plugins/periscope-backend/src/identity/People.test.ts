import { mockCredentials, mockServices } from '@backstage/backend-test-utils';
import { catalogServiceMock } from '@backstage/plugin-catalog-node/testUtils';
import { group, user } from '../__testUtils__/entities';
import { People } from './People';

function people(entities, ownershipEntityRefs = []) {
  return new People({
    auth: mockServices.auth(),
    catalog: catalogServiceMock({ entities }),
    logger: mockServices.logger.mock(),
    permissions: mockServices.permissions(),
    userInfo: mockServices.userInfo({ ownershipEntityRefs }),
  });
}

describe('People', () => {
  it('trusts the token only for groups that the catalog does not know', async () => {
    const person = await people(
      [user('ann', 'now'), group('now'), group('left', 'left-parent')],
      ['user:default/ann', 'group:default/left', 'Group:default/From-SSO'],
    ).find(mockCredentials.user('user:default/Ann'));
    expect(person).toMatchObject({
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
  ])('refuses the user name %j', async userEntityRef => {
    await expect(
      people([]).find({ principal: { userEntityRef } }),
    ).rejects.toThrow('cannot use as a Kubernetes user name');
  });
});
