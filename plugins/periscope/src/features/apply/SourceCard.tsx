import {
  Alert,
  Button,
  Card,
  CardBody,
  Flex,
  Select,
  TextField,
} from '@backstage/ui';
import {
  checkManifestSize,
  ClusterSummary,
  decodeManifest,
  isNamespaceName,
  toError,
} from '@periscope/plugin-periscope-common';
import { RiFolderOpenLine } from '@remixicon/react';
import { DragEvent, useRef, useState } from 'react';
import { describeAccess } from '../../components/AccessBadge';
import { LineError, YamlEditor } from '../../components/YamlEditor';
import { Draft } from './useDraft';

/** Where the file goes, and its text. */
export function SourceCard(props: {
  draft: Draft;
  clusters: ClusterSummary[];
  errors: LineError[];
  isLocked: boolean;
  onChange(change: Partial<Draft>): void;
}): JSX.Element {
  const { draft, clusters, errors, isLocked, onChange } = props;
  const picker = useRef<HTMLInputElement>(null);
  const [unreadable, setUnreadable] = useState<{
    title: string;
    description: string;
  }>();

  const load = async ([file, ...more]: File[]): Promise<void> => {
    try {
      if (more.length > 0) {
        throw new Error('Open one file at a time.');
      }
      checkManifestSize(file.size);
      const text = decodeManifest(new Uint8Array(await file.arrayBuffer()));
      // As the editor will hold it.
      onChange({ text: text.replace(/\r\n?/g, '\n') });
      setUnreadable(undefined);
    } catch (error) {
      setUnreadable({
        title: `${file.name} was not opened`,
        description: toError(error).message,
      });
    }
  };
  const onDrop = (event: DragEvent): void => {
    if (event.dataTransfer.files.length > 0) {
      event.preventDefault();
      void (isLocked || load([...event.dataTransfer.files]));
    }
  };

  return (
    <Card onDragOver={event => event.preventDefault()} onDrop={onDrop}>
      <CardBody>
        <Flex direction="column" gap="3" py="1">
          <Flex align="end" gap="3" style={{ flexWrap: 'wrap' }}>
            <Select
              label="Cluster"
              placeholder="Choose a cluster"
              style={{ flex: '3 1 180px' }}
              isDisabled={isLocked}
              value={draft.cluster ?? null}
              onChange={name => onChange({ cluster: String(name) })}
              options={clusters.map(cluster => ({
                value: cluster.name,
                label: `${cluster.name} (${describeAccess(cluster)})`,
                disabled: !cluster.hasAccess,
              }))}
            />
            <TextField
              label="Default namespace"
              style={{ flex: '2 1 140px' }}
              isDisabled={isLocked}
              isInvalid={!isNamespaceName(draft.namespace)}
              value={draft.namespace}
              onChange={namespace => onChange({ namespace: namespace.trim() })}
            />
            <Button
              variant="secondary"
              iconStart={<RiFolderOpenLine />}
              isDisabled={isLocked}
              onPress={() => picker.current?.click()}
            >
              Browse
            </Button>
            <input
              ref={picker}
              type="file"
              hidden
              onChange={({ target }) => {
                void (target.files?.length && load([...target.files]));
                // Or choosing the same file again would do nothing.
                target.value = '';
              }}
            />
          </Flex>
          {unreadable && (
            <Alert role="alert" status="danger" icon {...unreadable} />
          )}
          <YamlEditor
            text={draft.text}
            errors={errors}
            isReadOnly={isLocked}
            onChange={text => {
              onChange({ text });
              setUnreadable(undefined);
            }}
          />
        </Flex>
      </CardBody>
    </Card>
  );
}
