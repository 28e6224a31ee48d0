import { Container, Flex, Header, useBreakpoint } from '@backstage/ui';
import { ReactNode } from 'react';

/** In a narrow window the links go under the title, which they would otherwise push out of sight. */
export function PageHeader({
  title,
  children,
}: {
  title: string;
  children: ReactNode;
}): JSX.Element {
  const isWide = useBreakpoint().up('md');
  const links = (
    <Flex gap="2" style={{ flexWrap: isWide ? 'nowrap' : 'wrap' }}>
      {children}
    </Flex>
  );
  return (
    <>
      <Header title={title} customActions={isWide && links} />
      {!isWide && <Container pb="4">{links}</Container>}
    </>
  );
}
