import { CliError, EXIT } from './CliError';

export const SIGN_IN_REMEDY =
  'Sign in with "backstage-cli auth login", or set PERISCOPE_TOKEN to a Backstage user token.';

export interface SignIn {
  /** The portal's backend, without a final slash. */
  url: string;
  /** Returns the current token. Call it for each request, because the token may have been renewed. */
  token(): Promise<string>;
}

export async function signIn(options: {
  url?: string;
  instance?: string;
}): Promise<SignIn> {
  const given = options.url ?? process.env.PERISCOPE_URL;
  const url = given ? portalUrl(given) : undefined;
  const token = process.env.PERISCOPE_TOKEN?.trim();
  if (!token) {
    return throughBackstageCli(url, options.instance);
  }
  if (!/^[!-~]+$/.test(token)) {
    throw new CliError(
      EXIT.notSignedIn,
      'PERISCOPE_TOKEN must be the token alone, without "Bearer" or spaces.',
    );
  }
  if (!url) {
    throw new CliError(
      EXIT.usage,
      "With PERISCOPE_TOKEN, give the portal's URL in PERISCOPE_URL or --url.",
    );
  }
  return { url, token: async () => token };
}

async function throughBackstageCli(
  wanted: string | undefined,
  instanceName: string | undefined,
): Promise<SignIn> {
  const { CliAuth } = await import('@backstage/cli-node');
  const auth = await CliAuth.create({ instanceName }).catch(() => {
    const where = instanceName ? ` to the instance ${instanceName}` : '';
    throw new CliError(
      EXIT.notSignedIn,
      `You are not signed in${where}. ${SIGN_IN_REMEDY}`,
    );
  });
  const url = portalUrl(auth.getBaseUrl());
  // A token goes only to the portal that issued it.
  if (wanted && wanted !== url) {
    throw new CliError(
      EXIT.notSignedIn,
      `You are signed in to ${url}, not to ${wanted}. Pick another sign-in with --instance. Or: ${SIGN_IN_REMEDY}`,
    );
  }

  // Renew one at a time, from the stored state: a refresh token works once, and another process may have used it.
  let asking: Promise<string> | undefined;
  const ask = async (): Promise<string> => {
    try {
      const now = await CliAuth.create({
        instanceName: auth.getInstanceName(),
      });
      if (portalUrl(now.getBaseUrl()) !== url) {
        throw new Error('it is now for another portal');
      }
      return await now.getAccessToken();
    } catch (error) {
      throw new CliError(
        EXIT.notSignedIn,
        `Your sign-in could not be renewed (${(error as Error).message}). ${SIGN_IN_REMEDY}`,
      );
    }
  };
  return {
    url,
    token: () => (asking ??= ask().finally(() => (asking = undefined))),
  };
}

function portalUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (
    !url ||
    !/^https?:$/.test(url.protocol) ||
    url.username ||
    url.search ||
    url.hash
  ) {
    throw new CliError(
      EXIT.usage,
      "The portal's URL must be like https://backstage.example.com.",
    );
  }
  return url.origin + url.pathname.replace(/(\/api\/periscope)?\/*$/, '');
}
