import { ProxiedSignInPage } from '@backstage/core-components';
import { SignInPageProps } from '@backstage/plugin-app-react';

export function SignIn(props: SignInPageProps): JSX.Element {
  return (
    <ProxiedSignInPage
      {...props}
      provider="demo"
      headers={{ 'x-demo-user': 'writer' }}
    />
  );
}
