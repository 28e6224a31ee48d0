/** The version of the package, the image and the chart. A test checks that they agree. */
export const AGENT_VERSION = '0.1.0';
