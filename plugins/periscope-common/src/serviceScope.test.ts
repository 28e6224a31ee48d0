import { isPeriscopeAvailable, readServiceScope } from './serviceScope';

function entity(short) {
  const annotations = Object.fromEntries(
    Object.entries(short).map(([key, value]) => [
      `backstage.io/kubernetes-${key}`,
      value,
    ]),
  );
  return { kind: 'Component', metadata: { name: 'web', annotations } };
}

describe('readServiceScope', () => {
  it.each([
    [{ id: 'web' }, { labelSelector: 'backstage.io/kubernetes-id=web' }],
    [{ id: 'web', 'label-selector': 'app=a' }, { labelSelector: 'app=a' }],
    [
      { id: 'web', 'label-selector': '', namespace: '' },
      { labelSelector: 'backstage.io/kubernetes-id=web' },
    ],
    [
      {
        'label-selector': 'a in (1, 2), !b, c>3',
        namespace: 'shop',
        cluster: 'prod',
      },
      {
        labelSelector: 'a in (1, 2), !b, c>3',
        namespace: 'shop',
        cluster: 'prod',
      },
    ],
  ])('reads %j', (annotations, scope) => {
    expect(readServiceScope(entity(annotations))).toEqual({
      ...scope,
      namespaces: scope.namespace && [scope.namespace],
    });
  });

  it.each([
    [{ namespace: 'shop' }, 'Add the annotation backstage.io/kubernetes-id'],
    [
      { id: 'a,app=other' },
      'annotation backstage.io/kubernetes-id of component:default/web',
    ],
    [
      { id: 'web', namespace: '../kube-system' },
      'annotation backstage.io/kubernetes-namespace',
    ],
    [
      { 'label-selector': 'app: web' },
      '"app: web" is not a label selector term',
    ],
    [{ 'label-selector': 'app=web,' }, '"" is not a label selector term'],
    [{ 'label-selector': ' ' }, 'is not a label selector term'],
    [{ 'label-selector': 'a in (b' }, 'is not a label selector term'],
    [{ 'label-selector': 'a,'.repeat(2000) }, 'at most 2048 characters'],
  ])('names what is wrong (%#)', (annotations, message) => {
    expect(() => readServiceScope(entity(annotations))).toThrow(message);
  });

  it('is available with an id or a selector, and not with a namespace alone', () => {
    const samples = [
      { id: 'a' },
      { 'label-selector': 'a' },
      { namespace: 'a' },
    ];
    expect(samples.map(entity).map(isPeriscopeAvailable)).toEqual([
      true,
      true,
      false,
    ]);
  });
});
