/** These addresses exist only in the real node's network namespace. They are from a range that is reserved for tests. */
export const NODE_NAME = 'real-1';
export const NODE_ADDRESS = '198.18.0.1';
export const POD_SUBNET = '198.18.0.0/24';
export const BRIDGE = 'cni0';

/** The cluster IP of the `kubernetes` Service. There is no kube-proxy, so the API server itself listens there. */
export const API_SERVICE_ADDRESS = '198.19.0.1';
