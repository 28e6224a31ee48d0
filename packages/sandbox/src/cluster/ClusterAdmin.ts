import { capture } from '../process/capture';

export interface ClusterTools {
  kubectl: string;
  helm: string;
}

/** Real kubectl and Helm, pointed at one cluster. */
export class ClusterAdmin {
  constructor(
    readonly kubeconfig: string,
    private readonly tools: ClusterTools,
    private readonly env: NodeJS.ProcessEnv = {},
  ) {}

  kubectl(args: string[], input?: string | Buffer): Promise<string> {
    return this.#run(this.tools.kubectl, args, input);
  }

  helm(args: string[]): Promise<string> {
    return this.#run(this.tools.helm, args);
  }

  async apply(...objects: object[]): Promise<void> {
    const list = { apiVersion: 'v1', kind: 'List', items: objects };
    await this.kubectl(['apply', '-f', '-'], JSON.stringify(list));
  }

  #run(tool: string, args: string[], input?: string | Buffer): Promise<string> {
    return capture(tool, args, {
      input,
      env: { ...this.env, KUBECONFIG: this.kubeconfig },
    });
  }
}
