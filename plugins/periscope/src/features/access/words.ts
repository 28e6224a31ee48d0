import {
  AccessQuestion,
  KindAndName,
  spellResource,
} from '@periscope/plugin-periscope-common';

const MAX_NAMED = 10;

export function nameOf({ namespace, name }: KindAndName): string {
  return namespace ? `${namespace}/${name}` : name;
}

export function describePlace(namespace: string | undefined): string {
  return namespace ? `in ${namespace}` : 'across the cluster';
}

export function describeQuestion(question: AccessQuestion): string {
  if ('path' in question) {
    return `${question.verb} ${question.path}`;
  }
  const { verb, name, namespace } = question;
  return `${verb} ${spellResource(question)}${name ? ` named ${name}` : ''} ${describePlace(namespace)}`;
}

export function someOf(names: string[]): string {
  const more = names.length - MAX_NAMED;
  return `${names.slice(0, MAX_NAMED).join(', ')}${more > 0 ? ` and ${more} more` : ''}`;
}

export function countOf(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
