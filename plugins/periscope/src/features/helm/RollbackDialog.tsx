import {
  Alert,
  Button,
  Dialog,
  DialogBody,
  DialogFooter,
  DialogHeader,
  Flex,
  Text,
} from '@backstage/ui';
import { HelmRevision } from '@periscope/plugin-periscope-common';
import { ReleaseRef } from '../../api/clients/HelmClient';
import { CodeBlock } from '../../components/CodeBlock';
import { CopyButton } from '../../components/CopyButton';
import { ButtonLink } from '../../components/links';
import { useHelmLocation } from './useHelmLocation';

/** Periscope changes no release. It hands over the command that would. */
export function RollbackDialog(props: {
  release: ReleaseRef;
  target: HelmRevision;
  latest: number;
  onClose(): void;
}): JSX.Element {
  const { release, target, latest, onClose } = props;
  const { hrefOf } = useHelmLocation();
  const { revision, namespace, storageNamespace, rollbackCommand } = target;
  return (
    <Dialog isOpen onOpenChange={onClose} width={640}>
      <DialogHeader>
        Roll {release.name} back to revision {revision}
      </DialogHeader>
      <DialogBody>
        <Flex direction="column" gap="3">
          <Text as="p">
            Periscope does not change releases. Run this with a kubeconfig whose
            current context is <strong>{release.cluster}</strong>:
          </Text>
          <Flex align="center" gap="2">
            <div style={{ flex: 1, minWidth: 0 }}>
              <CodeBlock label="Command" text={rollbackCommand} />
            </div>
            <CopyButton text={rollbackCommand} subject="the command" />
          </Flex>
          {storageNamespace !== namespace && (
            <Alert
              status="warning"
              icon
              title="A controller probably manages this release"
              description={`It is stored in ${storageNamespace} and deployed to ${namespace}, as Flux does. The controller would undo a rollback, and Helm may put objects that name no namespace in ${storageNamespace}. Revert the change in Git instead.`}
            />
          )}
          {target.status === 'failed' && (
            <Alert
              status="warning"
              icon
              title={`Revision ${revision} failed when it was deployed`}
            />
          )}
        </Flex>
      </DialogBody>
      <DialogFooter>
        <ButtonLink
          variant="secondary"
          href={hrefOf(release, { view: 'compare', from: latest, revision })}
        >
          See what would change
        </ButtonLink>
        <Button onPress={onClose}>Done</Button>
      </DialogFooter>
    </Dialog>
  );
}
