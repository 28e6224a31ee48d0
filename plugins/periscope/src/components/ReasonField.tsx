import { TextField } from '@backstage/ui';
import { MAX_REASON_LENGTH } from '@periscope/plugin-periscope-common';

export function ReasonField({
  isCompact,
  ...props
}: {
  value: string;
  isRequired: boolean;
  /** In one line, for a card's footer. */
  isCompact?: boolean;
  onChange(text: string): void;
}): JSX.Element {
  const { isRequired } = props;
  const words = isCompact
    ? {
        'aria-label': 'Reason',
        placeholder: `Reason, for the audit history (${isRequired ? 'required' : 'optional'})`,
      }
    : {
        label: 'Reason',
        description: `${isRequired ? '' : 'Optional. '}It goes into the audit history.`,
      };
  return <TextField maxLength={MAX_REASON_LENGTH} {...words} {...props} />;
}
