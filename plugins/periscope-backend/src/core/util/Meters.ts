import { MetricsService } from '@backstage/backend-plugin-api/alpha';
import { finished, Readable } from 'node:stream';

const LATENCY_BUCKETS = [
  0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5,
];

/** Periscope's OpenTelemetry metrics. No attribute holds a user, or anything that a client chose. */
export interface Meters {
  /** Without a status, there was no answer. */
  called(cluster: string, method: string, status?: number): void;
  /** Without a status, the denial was Periscope's own. */
  denied(cluster: string, status?: number): void;
  streaming(cluster: string, body: Readable): void;
  storing(phase: string): (result: 'stored' | 'failed') => void;
  /** The entries that an audit sink has not confirmed, and the age of the oldest. */
  sinkLag(sink: string, entries: number, seconds: number): void;
  sinkDelivery(sink: string, result: 'delivered' | 'failed'): void;
}

export function createMeters(metrics: MetricsService): Meters {
  const calls = metrics.createCounter('periscope.cluster.calls', {
    description: 'Calls sent to clusters',
  });
  const denials = metrics.createCounter('periscope.denials', {
    description: 'Denied calls that were recorded',
  });
  const streams = metrics.createUpDownCounter('periscope.cluster.streams', {
    description: 'Watches, log follows and other streams open to clusters',
  });
  const latency = metrics.createHistogram('periscope.audit.duration', {
    description: 'Time from handing an audit entry over to its commit',
    unit: 's',
    advice: { explicitBucketBoundaries: LATENCY_BUCKETS },
  });
  const backlog = metrics.createGauge('periscope.audit.sink.backlog', {
    description: 'Audit entries that a sink has not confirmed',
  });
  const lag = metrics.createGauge('periscope.audit.sink.lag', {
    description: 'Age of the oldest audit entry that a sink has not confirmed',
    unit: 's',
  });
  const deliveries = metrics.createCounter('periscope.audit.sink.deliveries', {
    description: 'Batches handed to audit sinks',
  });
  return {
    called: (cluster, method, status) =>
      calls.add(1, { cluster, method, status: String(status ?? 'none') }),
    denied: (cluster, status) =>
      denials.add(1, { cluster, by: status ? 'cluster' : 'periscope' }),
    streaming(cluster, body) {
      streams.add(1, { cluster });
      finished(body, () => streams.add(-1, { cluster }));
    },
    storing(phase) {
      const start = performance.now();
      return result =>
        latency.record((performance.now() - start) / 1000, { phase, result });
    },
    sinkLag(sink, entries, seconds) {
      backlog.record(entries, { sink });
      lag.record(seconds, { sink });
    },
    sinkDelivery: (sink, result) => deliveries.add(1, { sink, result }),
  };
}
