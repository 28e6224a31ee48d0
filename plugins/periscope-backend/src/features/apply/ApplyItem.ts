import { DocumentReport } from '@periscope/plugin-periscope-common';
import { Labels } from '../../core/auditStore/auditEntries';
import { ChangePlan, ServedResource } from '../../core/gateway';
import { stringifyExact } from '../../core/util/json/exactJson';
import { ParsedDocument } from './parseFile';

/** One document on its way through a run. */
export class ApplyItem {
  readonly report: DocumentReport;
  readonly apiGroup: string;
  readonly apiVersion: string;
  readonly kind: string;
  readonly name: string;
  readonly isDeletion: boolean;

  /** Set once the kind is known. */
  target?: ChangePlan['target'];
  /** Its kind comes from a CRD in the same file, which the cluster does not have yet. */
  awaitsCrd = false;
  /** An earlier document names the same object, so this one's dry run did not see the state that it will be applied to. */
  isRepeat = false;
  /** Why the user may not create the object, if they may not. */
  createDenial?: string;
  /** From the dry run. */
  live?: { uid?: string; labels?: Labels };
  changedPaths?: string[];

  constructor(
    readonly index: number,
    readonly document: ParsedDocument,
    readonly force: boolean,
  ) {
    const { apiVersion, kind, namespace, name, line, error } = document;
    [this.apiGroup, this.apiVersion] = [
      '',
      ...(apiVersion ?? '').split('/'),
    ].slice(-2);
    this.kind = kind ?? '';
    this.name = name ?? '';
    this.isDeletion = document.isDeletion;
    this.report = {
      ...{ apiVersion, kind, namespace, name, line },
      operation: this.isDeletion ? 'delete' : null,
      state: error ? 'invalid' : 'ready',
      message: error?.message,
      warnings: [...document.warnings],
    };
  }

  /** Also true for a Helm release in a ConfigMap. */
  get isSecret(): boolean {
    return this.document.holdsSecrets;
  }

  /** The object as it is sent, in the namespace where it was placed. */
  toJson(): Buffer {
    const { metadata, rest } = this.document.json;
    const { namespace } = this.target ?? {};
    // A valid document has a name and a kind, so neither map is empty.
    const place = namespace ? `"namespace":${stringifyExact(namespace)},` : '';
    return Buffer.from(
      `{"metadata":{${place}${metadata.slice(1)},${rest.slice(1)}`,
    );
  }

  get isNamespace(): boolean {
    return this.is('', 'Namespace');
  }

  get isCrd(): boolean {
    return this.is('apiextensions.k8s.io', 'CustomResourceDefinition');
  }

  /** Whether the document creates or updates an object of this kind. */
  is(apiGroup: string, kind: string): boolean {
    return !this.isDeletion && this.apiGroup === apiGroup && this.kind === kind;
  }

  /** Settles where the object goes. A cluster-scoped one loses its namespace. */
  place(served: ServedResource, defaultNamespace: string): void {
    const { namespaced, ...resource } = served;
    const namespace = namespaced
      ? (this.report.namespace ?? defaultNamespace)
      : undefined;
    this.target = { ...resource, namespace, name: this.name };
    Object.assign(this.report, { namespaced, namespace: namespace ?? null });
  }

  settle(state: DocumentReport['state'], message?: string): void {
    Object.assign(this.report, { state, message });
  }

  warn(...warnings: string[]): void {
    this.report.warnings = [...new Set([...this.report.warnings, ...warnings])];
  }

  /** What its record says before anything is sent. */
  attempt(dryRun: boolean): Omit<ChangePlan, 'target'> {
    return {
      verb: this.isDeletion ? 'delete' : 'apply',
      kind: this.kind || undefined,
      labels: this.live?.labels ?? this.document.labels,
      dryRun,
      details: {
        document: this.index,
        operation: this.report.operation ?? undefined,
        force: this.force,
        changedPaths: this.changedPaths,
      },
    };
  }
}
