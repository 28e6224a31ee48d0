import {
  DocumentReport,
  isSecretObject,
  JsonMap,
  ManifestDocument,
  mapAt,
} from '@periscope/plugin-periscope-common';
import { Labels } from '../audit/auditEntries';
import { ChangePlan, ServedResource } from '../gateway';

/** One document on its way through a run. */
export class ApplyItem {
  readonly report: DocumentReport;
  readonly apiGroup: string;
  readonly apiVersion: string;
  readonly kind: string;
  readonly name: string;
  readonly isDeletion: boolean;
  object: JsonMap;

  /** Set once the kind is known. */
  target?: ChangePlan['target'];
  /** Its kind comes from a CRD in the same file, which the cluster does not have yet. */
  awaitsCrd = false;
  /** An earlier document is the same object, so its dry run was not against what it will meet. */
  isRepeat = false;
  /** Why the person may not create the object, if they may not. */
  createDenial?: string;
  /** From the dry run. */
  live?: { uid?: string; labels?: Labels };
  changedPaths?: string[];

  constructor(
    readonly index: number,
    document: ManifestDocument,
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
    this.object = document.object ?? {};
    this.report = {
      ...{ apiVersion, kind, namespace, name, line },
      operation: this.isDeletion ? 'delete' : null,
      state: error ? 'invalid' : 'ready',
      message: error?.message,
      warnings: [...document.warnings],
    };
  }

  get isSecret(): boolean {
    return isSecretObject(this.object);
  }

  get isNamespace(): boolean {
    return this.is('', 'Namespace');
  }

  get isCrd(): boolean {
    return this.is('apiextensions.k8s.io', 'CustomResourceDefinition');
  }

  /** Whether the document brings an object of this kind into being. */
  is(apiGroup: string, kind: string): boolean {
    return !this.isDeletion && this.apiGroup === apiGroup && this.kind === kind;
  }

  /** Settles where the object goes. A cluster-scoped one loses its namespace. */
  place(served: ServedResource, defaultNamespace: string): void {
    const { namespaced, ...resource } = served;
    const namespace = namespaced
      ? (this.report.namespace ?? defaultNamespace)
      : undefined;
    const metadata = { ...mapAt(this.object, 'metadata'), namespace };
    this.object = { ...this.object, metadata };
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
    const own = Object.entries(mapAt(this.object, 'metadata', 'labels')).filter(
      (label): label is [string, string] => typeof label[1] === 'string',
    );
    return {
      verb: this.isDeletion ? 'delete' : 'apply',
      kind: this.kind || undefined,
      labels: this.live?.labels ?? Object.fromEntries(own),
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
