import { parseQuantity } from '../../../core/kubernetes/parseQuantity';

/** Whether two quantities are one amount. The server rewrites `0.5` as `500m`, and `1024Mi` as `1Gi`. */
export function sameQuantity(a: string, b: string): boolean {
  const amount = parseQuantity(a);
  return amount !== undefined && amount === parseQuantity(b);
}
