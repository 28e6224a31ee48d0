import {
  ActionInputs,
  mapAt,
  textAt,
} from '@periscope/plugin-periscope-common';
import { resourcePath } from '../../../core/gateway';
import { labelsOf } from '../../../core/kubernetes/objectFields';
import { Action, withBody } from './Action';

/** As `kubectl create job --from`. The Job also gets the CronJob's labels, so that it counts as the service's. */
export const trigger: Action<ActionInputs['trigger']> = {
  kinds: ['CronJob'],
  review: { verb: 'create', resource: 'jobs', name: undefined },
  requiredTier: () => 'write',
  input: {},
  async plan(target) {
    const cronJob = await target.read();
    const template = mapAt(cronJob, 'spec', 'jobTemplate');
    const { name } = target.place;
    const metadata = {
      generateName: `${name.slice(0, 50)}-manual-`,
      labels: { ...labelsOf(cronJob), ...labelsOf(template) },
      annotations: {
        'cronjob.kubernetes.io/instantiate': 'manual',
        ...mapAt(template, 'metadata', 'annotations'),
      },
      ownerReferences: [
        {
          apiVersion: 'batch/v1',
          kind: 'CronJob',
          name,
          uid: textAt(cronJob, 'metadata', 'uid'),
          controller: true,
        },
      ],
    };
    const path = resourcePath({
      ...target.place,
      resource: 'jobs',
      name: undefined,
    });
    return {
      call: {
        ...withBody('POST', path, {
          apiVersion: 'batch/v1',
          kind: 'Job',
          metadata,
          spec: template.spec,
        }),
        details: { cronJob: name, note: `From the CronJob ${name}` },
      },
      result: async ({ parse }) => ({
        job: textAt(await parse(), 'metadata', 'name'),
      }),
    };
  },
};
