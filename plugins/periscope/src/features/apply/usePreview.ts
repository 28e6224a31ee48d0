import {
  ApplyReport,
  checkManifestSize,
  isNamespaceName,
  Manifest,
  ManifestError,
  readManifest,
} from '@periscope/plugin-periscope-common';
import { useEffect, useReducer, useState } from 'react';
import { describeFailure, Failure } from '../../api/describeFailure';
import { useClients } from '../../hooks/useClients';
import { useOnGrantChange } from '../../hooks/useOnGrantChange';
import { Draft } from './useDraft';

const PARSE_DELAY_MS = 150;
const CHECK_DELAY_MS = 400;

export interface Preview {
  manifest: Manifest;
  /** Why the file as a whole cannot be read. */
  fileError?: ManifestError;
  /** The backend's word on kinds and access, once it has come for this very draft. */
  access?: ApplyReport;
  accessFailure?: Failure;
}

type Parsed = Pick<Preview, 'manifest' | 'fileError'>;

function parse(text: string): Parsed {
  try {
    checkManifestSize(new Blob([text]).size);
    return { manifest: readManifest(text) };
  } catch (error) {
    if (error instanceof ManifestError) {
      return { manifest: { documents: [], skipped: 0 }, fileError: error };
    }
    throw error;
  }
}

/** Reads the draft as it is typed, and then asks whether the user may apply it. Neither leaves a record. */
export function usePreview(draft: Draft): Preview {
  const clients = useClients();
  const [parsed, setParsed] = useState(() => ({
    text: draft.text,
    ...parse(draft.text),
  }));
  const [checked, setChecked] = useState<
    Pick<Preview, 'access' | 'accessFailure'> & { draft: Draft }
  >();

  const { text } = draft;
  const isParsed = parsed.text === text;
  useEffect(() => {
    if (isParsed) {
      return undefined;
    }
    const timer = setTimeout(
      () => setParsed({ text, ...parse(text) }),
      PARSE_DELAY_MS,
    );
    return () => clearTimeout(timer);
  }, [text, isParsed]);

  const [rechecks, recheck] = useReducer((count: number) => count + 1, 0);
  useOnGrantChange(recheck);

  const hasObjects =
    isParsed && parsed.manifest.documents.some(document => document.object);
  useEffect(() => {
    const { cluster, namespace } = draft;
    if (!hasObjects || !cluster || !isNamespaceName(namespace)) {
      return undefined;
    }
    const outdated = new AbortController();
    const { signal } = outdated;
    const timer = setTimeout(() => {
      // The deletion is confirmed on screen, before the real run.
      const options = { namespace, checkOnly: true, allowDelete: true };
      clients.apply.run({ cluster, text: draft.text, options, signal }).then(
        access => setChecked({ draft, access }),
        error =>
          signal.aborted ||
          setChecked({ draft, accessFailure: describeFailure(error) }),
      );
    }, CHECK_DELAY_MS);
    return () => {
      clearTimeout(timer);
      outdated.abort();
    };
  }, [clients, draft, hasObjects, rechecks]);

  return { ...parsed, ...(checked?.draft === draft && checked) };
}
