import type { RuleContext } from '@periscope/plugin-periscope-node';
import { Container, ContainerStatus, Pod } from '../objects';

/** One container of one pod, as the container rules see it. */
export interface ContainerCase {
  pod: Pod;
  spec: Container;
  status: ContainerStatus;
  /** A sidecar is an init container that keeps running. */
  role: 'init container' | 'sidecar' | 'container';
  /** Such as "The init container migrate". */
  title: string;
  cluster: RuleContext;
}
