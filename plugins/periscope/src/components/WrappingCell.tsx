import { Cell, Flex, Text } from '@backstage/ui';
import { Tone, ToneIcon } from './ToneIcon';

/** Backstage's `CellText` cuts long text short, and the end is what tells two pods, images or reasons apart. */
export function WrappingCell(props: {
  title: string;
  description?: string;
  tone?: Tone;
}): JSX.Element {
  return (
    <Cell>
      <Flex align="center" gap="2">
        {props.tone && <ToneIcon tone={props.tone} />}
        <Flex direction="column" gap="0.5" style={{ overflowWrap: 'anywhere' }}>
          <Text>{props.title}</Text>
          {props.description && (
            <Text color="secondary">{props.description}</Text>
          )}
        </Flex>
      </Flex>
    </Cell>
  );
}
