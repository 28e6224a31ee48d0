import {
  isNamespaceName,
  KindAndName,
  parseLabelSelector,
  RESERVED_GROUP,
} from '@periscope/plugin-periscope-common';
import { Action } from './Intent';

// Each of these reads one value of an intent file, or throws what is wrong with it.

const VERBS = [
  ...['get', 'list', 'watch', 'create', 'update', 'patch', 'delete'],
  ...['deletecollection', 'bind', 'escalate', 'impersonate', 'approve'],
  ...['sign', 'attest', 'use', '*'],
];

export function intentName(text: string): string {
  if (!isNamespaceName(text)) {
    throw new Error('expected up to 63 lower-case letters, digits and dashes');
  }
  return text;
}

export function groupName(text: string): string {
  const name = text.toLowerCase().replace(/^(group:)?(default\/)?/, '');
  if (/^(system|periscope-tier):/.test(name)) {
    throw new Error(
      `${text} is reserved for Kubernetes or Periscope. Name a Backstage group`,
    );
  }
  if (!/^([\w.-]{1,63}\/)?[\w.@+-]{1,63}$/.test(name)) {
    throw new Error(
      'expected one Backstage group, such as shop-team or group:partners/support, without the prefix',
    );
  }
  return name;
}

export function groupPrefix(text: string): string {
  if (!/^[!-~]{1,100}$/.test(text)) {
    throw new Error('expected a prefix such as periscope:, without spaces');
  }
  if (RESERVED_GROUP.test(text)) {
    throw new Error('system: and periscope-tier: are reserved');
  }
  return text;
}

export function namespaceName(text: string): string {
  if (!isNamespaceName(text)) {
    throw new Error(
      "expected a namespace's name: lower-case letters, digits and dashes",
    );
  }
  return text;
}

export function labelSelector(text: string): string {
  parseLabelSelector(text);
  return text;
}

export function role(text: string): KindAndName {
  const [, kind = 'ClusterRole', name] =
    text.match(
      /^(?:(Role|ClusterRole)\/)?(?!\.\.?$)([^\s/%\p{Cc}]{1,253})$/u,
    ) ?? [];
  if (!name) {
    throw new Error(
      "expected a ClusterRole's name, or Role/NAME for a Role in each namespace",
    );
  }
  return { kind, name };
}

export function bridgeGroup(text: string): KindAndName {
  if (/^system:/i.test(text)) {
    throw new Error(
      `${text} is one of Kubernetes' own groups, and all its members could impersonate. Name the credential's own`,
    );
  }
  if (!/^[!-~]{1,253}$/.test(text)) {
    throw new Error("expected a group's name, without spaces");
  }
  return { kind: 'Group', name: text };
}

export function bridgeAccount(text: string): KindAndName {
  const [, namespace = '', name] =
    text.match(/^([^/]+)\/([a-z0-9][-a-z0-9.]{0,252})$/) ?? [];
  if (!isNamespaceName(namespace)) {
    throw new Error('expected NAMESPACE/NAME');
  }
  return { kind: 'ServiceAccount', namespace, name };
}

/** An unknown verb is rejected, because a `cannot` with it would always hold. */
export function action(text: string): Action {
  const [, verb, resource, apiGroup, subresource] =
    text
      .trim()
      .match(
        /^(\S+) +(\*|[-a-z0-9]+)(?:\.([-a-z0-9.]+))?(?:\/([-a-z0-9]+))?$/,
      ) ?? [];
  if (!verb) {
    throw new Error(
      'expected a verb and a resource, such as "patch deployments" or "get pods/log"',
    );
  }
  if (!VERBS.includes(verb)) {
    throw new Error(`${verb} is not a verb. Use one of ${VERBS.join(', ')}`);
  }
  return { verb, resource, apiGroup, subresource };
}

/**
 * The cluster reads * as "all of them", so `cannot: delete *` would hold for a group that may delete nearly everything.
 */
export function deniedAction(text: string): Action {
  const denied = action(text);
  if ((denied.verb === '*') !== (denied.resource === '*')) {
    throw new Error(
      'a * would only ask whether the group may do all of it. List the verbs and resources, or write "* *" for "is no admin"',
    );
  }
  return denied;
}
