import { Flex, TextField } from '@backstage/ui';
import { ReactNode } from 'react';
import { useDraftOf } from '../../hooks/useDraftOf';
import { useAccessLocation } from './useAccessLocation';

export function QueryFields({
  children,
}: {
  children: ReactNode;
}): JSX.Element {
  return (
    <Flex gap="3" align="end" style={{ flexWrap: 'wrap' }}>
      {children}
    </Flex>
  );
}

/** A parameter of the URL. A change goes back to the first page. */
export function QueryField(props: {
  parameter: string;
  label: string;
  placeholder: string;
  width?: number;
}): JSX.Element {
  const { parameter, label, placeholder, width = 240 } = props;
  const { get, change } = useAccessLocation();
  const { text, setText, handlers } = useDraftOf(get(parameter), typed =>
    change({ [parameter]: typed, cursor: '' }),
  );
  return (
    <TextField
      label={label}
      placeholder={placeholder}
      style={{ flex: `0 1 ${width}px` }}
      value={text}
      onChange={setText}
      {...handlers}
    />
  );
}
