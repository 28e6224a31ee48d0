import { Button, Flex, Text } from '@backstage/ui';
import {
  AccessDecision,
  ActionResult,
} from '@periscope/plugin-periscope-common';
import { useState } from 'react';
import { CodeBlock } from '../../../components/CodeBlock';
import { CopyButton } from '../../../components/CopyButton';
import { LockNote } from '../../../components/LockNote';
import { useReasonPrompt } from '../../../components/useReasonPrompt';
import { Focus } from '../../../routes';
import { useAction } from '../actions/useAction';

/** One value is shown at a time, and each showing is recorded. */
export function SecretKeys(props: {
  focus: Focus;
  keys: string[];
  decision?: AccessDecision;
}): JSX.Element {
  const { focus, keys, decision } = props;
  const { isPending, failure, act } = useAction(focus);
  const [shown, setShown] = useState<Partial<ActionResult> & { key: string }>();
  const { ask, dialog } = useReasonPrompt();
  const reveal = (key: string): void =>
    ask('Reveal', [focus.cluster], async reason =>
      setShown({ key, ...(await act('reveal', { key }, reason)) }),
    );
  return (
    <Flex direction="column" gap="2">
      {keys.map(key => {
        const value = shown?.key === key ? shown.value : undefined;
        const isShown = value !== undefined;
        return (
          <Flex key={key} direction="column" gap="1">
            <Flex align="center" gap="2">
              <Text style={{ flex: 1, overflowWrap: 'anywhere' }}>
                {isShown && shown?.isBase64
                  ? `${key} (not text: in base64)`
                  : key}
              </Text>
              {isShown && <CopyButton text={value} subject={key} />}
              <Button
                variant="secondary"
                aria-label={`${isShown ? 'Hide' : 'Reveal'} ${key}`}
                isDisabled={!decision?.allowed || isPending}
                onPress={() => (isShown ? setShown(undefined) : reveal(key))}
              >
                {isShown ? 'Hide' : 'Reveal'}
              </Button>
            </Flex>
            {isShown && <CodeBlock label={`Value of ${key}`} text={value} />}
          </Flex>
        );
      })}
      {dialog}
      {failure && <Text role="alert">{failure.message}</Text>}
      {decision?.allowed === false ? (
        <LockNote>{decision.reason}</LockNote>
      ) : (
        <Text color="secondary">Each reveal is recorded under your name.</Text>
      )}
    </Flex>
  );
}
