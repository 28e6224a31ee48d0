import { KindAndName, Tier } from '@periscope/plugin-periscope-common';
import { InputFile } from './InputFile';

/** What an intent file asks for. Groups are as `forwardedGroups` has them: `shop-team`, or `partners/support`. */
export interface Intent {
  file: InputFile;
  /** Marks what is made from it. */
  name: string;
  groupPrefix: string;
  /** The subjects that Periscope's credential is. */
  bridge: KindAndName[];
  constrainedImpersonation: boolean;
  grants: Grant[];
  expectations: Expectation[];
  /** Of a top-level key, or of the file's start if the key is left out. */
  lineOf(key: string): number;
}

/** With neither `namespaces` nor `selector`, it is for the whole cluster. */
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
  /** Without it, discovery says. */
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
