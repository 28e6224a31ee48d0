import { useApi } from '@backstage/frontend-plugin-api';
import {
  Button,
  Dialog,
  DialogBody,
  DialogFooter,
  DialogHeader,
  Flex,
  Text,
} from '@backstage/ui';
import { useState } from 'react';
import { periscopeApiRef } from '../api/PeriscopeApi';
import { ReasonField } from './ReasonField';

interface Prompt {
  /** Such as "Open the shell". */
  verb: string;
  cluster: string;
  proceed(reason?: string): void;
}

/** For a button that acts at once: it asks for a reason first, but only where one of the clusters requires it. */
export function useReasonPrompt(): {
  dialog: JSX.Element | undefined;
  ask(verb: string, clusters: string[], proceed: Prompt['proceed']): void;
} {
  const api = useApi(periscopeApiRef);
  const [prompt, setPrompt] = useState<Prompt>();
  // It is kept, since one purpose often takes several reveals or shells.
  const [text, setText] = useState('');
  const close = (): void => setPrompt(undefined);
  const confirm = (): void => {
    close();
    prompt?.proceed(text.trim());
  };
  return {
    async ask(verb, clusters, proceed) {
      const required = await api.whoAmI().then(
        ({ reasonRequiredOn }) => reasonRequiredOn,
        () => undefined,
      );
      const cluster = clusters.find(name => required?.includes(name));
      return cluster ? setPrompt({ verb, cluster, proceed }) : proceed();
    },
    dialog: prompt && (
      <Dialog isOpen width={520} onOpenChange={close}>
        <DialogHeader>Give a reason</DialogHeader>
        <DialogBody>
          <Flex direction="column" gap="3">
            <Text as="p">
              <strong>{prompt.cluster}</strong> requires a reason for every
              change, shell and reveal.
            </Text>
            <ReasonField value={text} isRequired onChange={setText} />
          </Flex>
        </DialogBody>
        <DialogFooter>
          <Button variant="secondary" onPress={close}>
            Cancel
          </Button>
          <Button isDisabled={!text.trim()} onPress={confirm}>
            {prompt.verb}
          </Button>
        </DialogFooter>
      </Dialog>
    ),
  };
}
