import { Button } from '@backstage/ui';
import { RiCheckLine, RiFileCopyLine } from '@remixicon/react';
import { useEffect, useState } from 'react';

const FEEDBACK_MS = 2500;

export function CopyButton(props: {
  text: string;
  /** What is copied, for those who cannot see what the button stands beside. */
  subject: string;
}): JSX.Element {
  const [result, setResult] = useState<'Copied' | 'Not copied'>();
  useEffect(() => {
    const timer = result && window.setTimeout(setResult, FEEDBACK_MS);
    return () => window.clearTimeout(timer);
  }, [result]);

  const copy = async (): Promise<void> => {
    try {
      // Absent on a portal that is served over plain HTTP.
      await window.navigator.clipboard.writeText(props.text);
      setResult('Copied');
    } catch {
      setResult('Not copied');
    }
  };
  return (
    <Button
      size="small"
      variant="secondary"
      aria-label={`${result ?? 'Copy'} ${props.subject}`}
      iconStart={result === 'Copied' ? <RiCheckLine /> : <RiFileCopyLine />}
      style={{ flexShrink: 0 }}
      onPress={copy}
    >
      {result ?? 'Copy'}
    </Button>
  );
}
