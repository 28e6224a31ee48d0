export const EKS_ARN =
  /^arn:aws[a-z-]*:eks:([a-z0-9-]+):(\d{12}):cluster\/([0-9A-Za-z][\w-]{0,99})$/;

export const EXPECTED_EKS_ARN =
  'expected arn:aws:eks:<region>:<account>:cluster/<name>';

export interface EksArn {
  arn: string;
  region: string;
  account: string;
  clusterName: string;
}

/** Undefined for any text that is not the ARN of an EKS cluster. */
export function readEksArn(arn: string | undefined): EksArn | undefined {
  const match = arn?.match(EKS_ARN);
  return match
    ? {
        arn: match[0],
        region: match[1],
        account: match[2],
        clusterName: match[3],
      }
    : undefined;
}

export function parseEksName(name: string): string {
  if (!/^[0-9A-Za-z][\w-]{0,99}$/.test(name)) {
    throw new Error("expected the cluster's name in EKS");
  }
  return name;
}
