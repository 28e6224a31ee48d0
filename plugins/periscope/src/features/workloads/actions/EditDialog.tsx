import { toastApiRef, useApi } from '@backstage/frontend-plugin-api';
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
import { useState } from 'react';
import { ActionFailure } from '../../../components/ActionFailure';
import { CodeBlock } from '../../../components/CodeBlock';
import { CopyButton } from '../../../components/CopyButton';
import { useReason } from '../../../components/useReason';
import { LineError, YamlEditor } from '../../../components/YamlEditor';
import { DetailDialogProps } from './Action';
import { useAction } from './useAction';

const NO_ERRORS: LineError[] = [];

/** Edit, then review the server's own dry run, then save. The text is kept through every failure. */
export default function EditDialog({
  focus,
  detail,
  onClose,
}: DetailDialogProps): JSX.Element {
  const toasts = useApi(toastApiRef);
  const { isPending, failure, act } = useAction(focus);
  const [{ yaml: original, fingerprint }] = useState(detail);
  const [yaml, setYaml] = useState(original);
  const [review, setReview] = useState<{ diff?: string }>();
  const { field, reason, isMissing } = useReason(focus.cluster);

  const save = async (): Promise<void> => {
    if (await act('edit', { yaml, fingerprint }, reason)) {
      toasts.post({
        status: 'success',
        title: `Saved ${focus.name} on ${focus.cluster}`,
        timeout: 5000,
      });
      onClose(true);
    }
  };
  const isUntouched = yaml === original;
  return (
    <Dialog
      isOpen
      width={900}
      isDismissable={isUntouched}
      isKeyboardDismissDisabled={!isUntouched}
      onOpenChange={() => isPending || onClose()}
    >
      <DialogHeader>
        Edit {focus.name} on {focus.cluster}
      </DialogHeader>
      <DialogBody>
        <Flex direction="column" gap="3">
          <ActionFailure failure={failure} />
          {review?.diff && (
            <CodeBlock
              label="Changes"
              text={review.diff}
              isDiff
              maxHeight="45vh"
            />
          )}
          {review && !review.diff && (
            <Text as="p">The cluster would change nothing.</Text>
          )}
          <div hidden={Boolean(review)}>
            <YamlEditor
              text={yaml}
              errors={NO_ERRORS}
              isReadOnly={isPending}
              onChange={setYaml}
            />
          </div>
          {review?.diff && field}
          {review && detail.managedBy && (
            <Alert status="warning" icon title={detail.managedBy} />
          )}
        </Flex>
      </DialogBody>
      <DialogFooter>
        {failure?.status === 409 && (
          <CopyButton text={yaml} subject="your edit" />
        )}
        <Button
          variant="secondary"
          isDisabled={isPending}
          onPress={() => (review ? setReview(undefined) : onClose())}
        >
          {review ? 'Back' : 'Cancel'}
        </Button>
        {review ? (
          <Button
            isDisabled={!review.diff || isMissing}
            loading={isPending}
            onPress={save}
          >
            Save
          </Button>
        ) : (
          <Button
            isDisabled={isUntouched}
            loading={isPending}
            onPress={async () =>
              setReview(await act('edit', { yaml, fingerprint, dryRun: true }))
            }
          >
            Review
          </Button>
        )}
      </DialogFooter>
    </Dialog>
  );
}
