import { Flex } from '@backstage/ui';
import { CSSProperties } from 'react';
import { CopyButton } from './CopyButton';

const COMMAND: CSSProperties = {
  flex: 1,
  padding: 'var(--bui-space-2) var(--bui-space-3)',
  border: '1px solid var(--bui-border-1)',
  borderRadius: 'var(--bui-radius-2)',
  font: '12px/1.5 var(--bui-font-monospace)',
  whiteSpace: 'pre-wrap',
  overflowWrap: 'anywhere',
};

/** A shell command, ready to copy. */
export function Command({ text }: { text: string }): JSX.Element {
  return (
    <Flex align={text.includes('\n') ? 'start' : 'center'} gap="2">
      <code style={COMMAND}>{text}</code>
      <CopyButton text={text} subject="the command" />
    </Flex>
  );
}
