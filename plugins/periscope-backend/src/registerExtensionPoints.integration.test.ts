import { extendedWith } from './__testUtils__/extendedWith';
import { TestPortal } from './__testUtils__/TestPortal';

const start = (kind, ...ids) =>
  TestPortal.start({
    features: [extendedWith({ [kind]: ids.map(id => ({ id })) })],
  });

describe.each([
  ['auditSinks', 'audit sink'],
  ['groupResolvers', 'group resolver'],
])('a module that adds %s', (kind, what) => {
  it.each([undefined, '', 'Upper', 'a b', '1st', 'a'.repeat(64)])(
    'is rejected for the id %j',
    async id => {
      await expect(start(kind, id)).rejects.toThrow(
        `The id of a Periscope ${what} must be up to 63 lower-case letters`,
      );
    },
  );

  it('is rejected for an id that is in use', async () => {
    await expect(start(kind, 'a', 'b', 'a')).rejects.toThrow(
      `Periscope already has the ${what} "a".`,
    );
  });
});

it.each(['catalog', 'sign-in'])(
  "rejects a group resolver with the id of Periscope's own %s",
  async id => {
    await expect(start('groupResolvers', id)).rejects.toThrow(
      `already has the group resolver "${id}", which is its own`,
    );
  },
);
