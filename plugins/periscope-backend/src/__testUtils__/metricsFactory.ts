import {
  createServiceFactory,
  ServiceFactory,
} from '@backstage/backend-plugin-api';
import {
  MetricsService,
  metricsServiceRef,
} from '@backstage/backend-plugin-api/alpha';

export interface Measurement {
  name: string;
  value: number;
  attributes: object;
}

/** A metrics service that writes down what it is told. */
export function metricsFactory(measured: Measurement[]): ServiceFactory {
  const create = (name: string): object => {
    const note = (value: number, attributes: object): number =>
      measured.push({ name, value, attributes });
    return { add: note, record: note };
  };
  return createServiceFactory({
    service: metricsServiceRef,
    deps: {},
    factory: () =>
      new Proxy({} as MetricsService, {
        get: (_, key) =>
          String(key).startsWith('create') ? create : undefined,
      }),
  });
}
