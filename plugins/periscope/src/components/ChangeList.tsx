import { Change } from '@periscope/plugin-periscope-common';
import { CodeBlock } from './CodeBlock';
import { counted } from './words';

/** Changed fields as a diff. */
export function ChangeList(props: {
  changes: Change[];
  omitted?: number;
  maxHeight?: number;
}): JSX.Element {
  const { changes, omitted, maxHeight = 260 } = props;
  const lines = [
    ...changes.flatMap(linesOf),
    ...(omitted ? [`@ and ${counted(omitted, 'more field')}`] : []),
  ];
  return (
    <CodeBlock
      label="Changed fields"
      text={['--- before', '+++ after', ...lines].join('\n')}
      isDiff
      maxHeight={maxHeight}
    />
  );
}

function linesOf({ path, from, to, variable }: Change): string[] {
  const side = (mark: string, value: unknown): string[] =>
    value === undefined
      ? []
      : (typeof value === 'string' && value ? value : JSON.stringify(value))
          .split('\n')
          .map(line => `${mark}   ${line}`);
  const notes = [
    variable,
    from === undefined && to === undefined && 'values not shown',
  ].filter(Boolean);
  return [
    `  ${path}${notes.length > 0 ? `  (${notes.join(', ')})` : ''}`,
    ...side('-', from),
    ...side('+', to),
  ];
}
