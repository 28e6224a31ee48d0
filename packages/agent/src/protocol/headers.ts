/** What the portal and the agent tell each other about a call, beside the API server's own headers. */
export const TUNNEL_HEADERS = {
  /** On a request: it is for this node's log reader. */
  node: 'periscope-node',
  /** On a 404: that node has no reader. */
  noReader: 'periscope-no-reader',
  /** On a 502: the code of the error that kept the agent from an answer. */
  fault: 'periscope-fault',
  /** Sent with `fault`: "true" if the call was certainly never sent. */
  unsent: 'periscope-unsent',
  /** On every answer: the agent's own namespace, whose Secrets it keeps from tiers below `admin`. */
  namespace: 'periscope-namespace',
} as const;

/** How the message of a 403 begins when it is the agent's own, and not the API server's. */
export const AGENT_REFUSAL = "Periscope's agent on this cluster";
