import { ProxiedSignInPage } from '@backstage/core-components';
import { IdentityApi } from '@backstage/frontend-plugin-api';
import { SignInPageProps } from '@backstage/plugin-app-react';
import { Alert, Button, Card, CardBody, Flex, Text } from '@backstage/ui';
import { useState } from 'react';
import { chosenRole } from './chosenRole';

const ROLES = {
  reader: 'Read tier. Sees workloads, and changes nothing.',
  triager: 'Triage tier. May also restart and scale, but edit nothing.',
  writer: 'Write tier on staging, read tier on prod. Start here.',
  maintainer: 'Maintain tier. Administers namespaces.',
  admin: 'Admin tier. May do anything on both clusters.',
  auditor: "Read tier, and sees every user's audit records.",
  outsider: 'No tier. Is told why.',
};

/** The demo's sign-in: no password, just a choice of who to be. */
export function RolePicker({ onSignInSuccess }: SignInPageProps): JSX.Element {
  const [role, setRole] = useState(chosenRole.get);

  if (role) {
    const signedIn = (identity: IdentityApi): void => {
      chosenRole.set(role);
      const signOut = identity.signOut.bind(identity);
      identity.signOut = () => {
        chosenRole.clear();
        return signOut();
      };
      onSignInSuccess(identity);
    };
    return (
      <ProxiedSignInPage
        provider="demo"
        headers={{ 'x-demo-user': role }}
        onSignInSuccess={signedIn}
        ErrorComponent={SignInFailed}
      />
    );
  }

  return (
    <main style={{ maxWidth: 600, margin: '0 auto' }}>
      <Flex direction="column" gap="2" px="4" py="10">
        <Text as="h1" variant="title-medium" weight="bold">
          Periscope demo
        </Text>
        <Text as="p" color="secondary">
          Pick who to be. Every call then reaches the clusters as that user.
        </Text>
        <Card style={{ marginTop: 'var(--bui-space-4)' }}>
          <CardBody>
            <Flex direction="column" gap="3" py="2">
              {Object.entries(ROLES).map(([name, description]) => (
                <Flex key={name} align="center" gap="4">
                  <Button
                    variant={name === 'writer' ? 'primary' : 'secondary'}
                    size="medium"
                    style={{ width: 130, flexShrink: 0 }}
                    onPress={() => setRole(name)}
                  >
                    {name}
                  </Button>
                  <Text color="secondary">{description}</Text>
                </Flex>
              ))}
            </Flex>
          </CardBody>
        </Card>
      </Flex>
    </main>
  );
}

function SignInFailed(): JSX.Element {
  return (
    <Alert
      m="6"
      status="danger"
      icon
      title="The sign-in failed"
      description="Check that the demo is still running, and that the address begins with http://localhost. Then reload."
    />
  );
}
