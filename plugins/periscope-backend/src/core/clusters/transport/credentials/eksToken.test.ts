import { MockAws } from '../../../../__testUtils__/MockAws';
import { eksToken } from './eksToken';

const FIPS = { AWS_USE_FIPS_ENDPOINT: 'true' };
const DUAL_STACK = { AWS_USE_DUALSTACK_ENDPOINT: 'true' };

describe('eksToken', () => {
  const original = process.env;
  afterEach(() => {
    process.env = original;
  });

  // The hosts are those in the tokens of `aws eks get-token`, from version 1.45 of the AWS CLI.
  it.each([
    ['eu-west-1', {}, 'sts.eu-west-1.amazonaws.com'],
    ['cn-north-1', {}, 'sts.cn-north-1.amazonaws.com.cn'],
    ['eusc-de-east-1', {}, 'sts.eusc-de-east-1.amazonaws.eu'],
    ['us-iso-east-1', {}, 'sts.us-iso-east-1.c2s.ic.gov'],
    ['us-isob-east-1', {}, 'sts.us-isob-east-1.sc2s.sgov.gov'],
    ['us-isof-south-1', {}, 'sts.us-isof-south-1.csp.hci.ic.gov'],
    ['eu-isoe-west-1', {}, 'sts.eu-isoe-west-1.cloud.adc-e.uk'],
    ['us-east-1', FIPS, 'sts-fips.us-east-1.amazonaws.com'],
    ['us-gov-west-1', FIPS, 'sts.us-gov-west-1.amazonaws.com'],
    ['eu-west-1', DUAL_STACK, 'sts.eu-west-1.api.aws'],
    ['us-east-1', { ...FIPS, ...DUAL_STACK }, 'sts-fips.us-east-1.api.aws'],
  ])('in %s with %j is signed for %s', async (region, variables, stsHost) => {
    const aws = new MockAws({ region, stsHost });
    await aws.start();
    process.env = {
      AWS_ENDPOINT_URL: aws.url,
      AWS_EC2_METADATA_DISABLED: 'true',
      AWS_CONFIG_FILE: '/dev/null',
      AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
      ...variables,
    };
    const keys = aws.keysOf('static');
    const token = await eksToken(
      { region, clusterName: 'prod' },
      { accessKeyId: keys.AccessKeyId, secretAccessKey: keys.SecretAccessKey },
    ).finally(() => aws.stop());
    expect(aws.signerOfToken(token, 'prod')).toBe('static');
  });
});
