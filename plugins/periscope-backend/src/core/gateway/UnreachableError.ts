import { CHECK_NETWORK, Stage } from '../clusters/transport/TransportError';
import { HttpError } from '../util/HttpError';

interface Fault {
  stage: Stage;
  what: string;
  remedy: string;
  hasConnected: boolean;
  /** False only when it is certain that the server did nothing. */
  mayHaveArrived: boolean;
  /** Node's code for the error, if the connection failed. */
  code?: string;
}

/** The cluster gave no usable answer. */
export class UnreachableError extends HttpError {
  // Private, since Backstage puts an error's own fields in the answer.
  readonly #fault: Fault;

  /** By default, the fault is an answer that broke on its way back. */
  constructor(cluster: string, fault: Partial<Fault> & Pick<Fault, 'what'>) {
    const { remedy = CHECK_NETWORK } = fault;
    super(502, `Cannot reach ${cluster}: ${fault.what}. ${remedy}.`);
    this.#fault = {
      stage: 'reachable',
      hasConnected: true,
      mayHaveArrived: true,
      ...fault,
      remedy,
    };
  }

  get fault(): Fault {
    return this.#fault;
  }
}
