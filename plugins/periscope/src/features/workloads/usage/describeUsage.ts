import { Usage } from '@periscope/plugin-periscope-common';

const MIB = 2 ** 20;

export interface Reading {
  resource: 'CPU' | 'Memory';
  /** Such as "30m of 50m". */
  text: string;
  /** Of the request, if there is one. It may be more than 1. */
  share?: number;
}

export function describeUsage(usage: Usage): Reading[] {
  return [
    readingOf('CPU', usage.cpu, usage.cpuRequest, cpuText),
    readingOf('Memory', usage.memory, usage.memoryRequest, memoryText),
  ];
}

function readingOf(
  resource: Reading['resource'],
  used: number,
  request: number | undefined,
  format: (amount: number) => string,
): Reading {
  return request
    ? {
        resource,
        text: `${format(used)} of ${format(request)}`,
        share: used / request,
      }
    : { resource, text: format(used) };
}

/** In Kubernetes' own units, as a manifest has them. */
function cpuText(millicores: number): string {
  return millicores < 1000 ? `${millicores}m` : short(millicores / 1000);
}

function memoryText(bytes: number): string {
  return bytes < 1024 * MIB
    ? `${Math.round(bytes / MIB)}Mi`
    : `${short(bytes / 1024 / MIB)}Gi`;
}

function short(amount: number): string {
  return String(Number(amount.toFixed(amount < 10 ? 2 : 1)));
}
