import { check, SCENE_NAMES, sceneOf } from './__testUtils__/gallery';

/** What the read tier may not list. */
const HIDDEN = ['Secret', 'Node', 'StorageClass', 'IngressClass'];
/** Only what is hidden shows these. */
const UNSEEN_BY_READ = {
  'ingress-certificate': 'Secret',
  'ingress-class': 'IngressClass',
  'node-selector': 'Node',
};

const scenes = SCENE_NAMES.map(sceneOf);

describe('the gallery, as a real node reported it', () => {
  it('has at least 50 broken and 20 healthy scenes', () => {
    expect(scenes.filter(({ code }) => code).length).toBeGreaterThanOrEqual(50);
    expect(scenes.filter(({ code }) => !code).length).toBeGreaterThanOrEqual(
      20,
    );
  });

  it.each(scenes.filter(({ code }) => code))(
    '$name has the one problem $code',
    scene => {
      expect(check(scene).problems).toMatchObject([
        {
          code: scene.code,
          summary: expect.stringMatching(scene.says),
          fix: { text: expect.any(String) },
        },
      ]);
    },
  );

  it.each(scenes.filter(({ code }) => !code))(
    '$name has no problem, and no failing row',
    scene => {
      const { problems, healths } = check(scene);
      expect(problems).toEqual([]);
      expect(healths.join()).not.toContain('failing');
    },
  );

  it.each(
    scenes.filter(
      ({ name }) => !(name in UNSEEN_BY_READ) && name !== 'helm-failed',
    ),
  )('$name has the same answer for the read tier', scene => {
    const problem = {
      code: scene.code,
      summary: expect.stringMatching(scene.says ?? ''),
    };
    expect(check(scene, HIDDEN).problems).toMatchObject(
      scene.code ? [problem] : [],
    );
  });

  it.each(Object.entries(UNSEEN_BY_READ))(
    '%s says that %s is unchecked, and calls nothing missing',
    (name, kind) => {
      const { problems, unchecked } = check(sceneOf(name), HIDDEN);
      expect(unchecked).toContain(kind);
      expect(problems.filter(({ code }) => code.startsWith('Missing'))).toEqual(
        [],
      );
    },
  );
});
