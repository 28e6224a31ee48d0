/** That of the package, the image and the chart. A test holds them together. */
export const AGENT_VERSION = '0.1.0';
