import { KindAndName, Tier } from '@periscope/plugin-periscope-common';
import { InputFile } from './InputFile';

/** What an intent file asks for. Groups are as `forwardedGroups` has them: `shop-team`, or `partners/support`. */
export interface Intent {
  file: InputFile;
  /** The intent's name, which labels every object generated from it. */
  name: string;
  groupPrefix: string;
  /** The RBAC subjects that Periscope's credential authenticates as. */
  bridge: KindAndName[];
  constrainedImpersonation: boolean;
  grants: Grant[];
  expectations: Expectation[];
  /** Returns the line of a top-level key, or of the file's start if the key is absent. */
  lineOf(key: string): number;
}

/** A role for a group. With neither `namespaces` nor `selector`, it applies to the whole cluster. */
export interface Grant {
  line: number;
  group: string;
  role: KindAndName;
  roleLine: number;
  namespaces?: Array<{ name: string; line: number }>;
  selector?: { text: string; line: number };
}

export interface Action {
  verb: string;
  resource: string;
  /** If absent, the API group is looked up in discovery. */
  apiGroup?: string;
  subresource?: string;
}

export interface Expectation extends Action {
  line: number;
  group: string;
  /** The tier that the group's members also have. */
  tier?: Tier;
  can: boolean;
  namespace?: string;
  name?: string;
}
