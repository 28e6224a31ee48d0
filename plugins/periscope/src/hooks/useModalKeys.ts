import { useEffect, useRef } from 'react';

const FOCUSABLE =
  'a[href], button, input, select, textarea, summary, [contenteditable], [tabindex]';

/**
 * Keeps the keyboard in a modal element without taking it from the overlays that open above it: Tab wraps around at
 * each end. If the focused control has been removed, Tab returns to the modal and Escape closes it.
 */
export function useModalKeys(
  modal: HTMLElement | null,
  onClose: () => void,
): void {
  const isBackwards = useRef(false);
  useEffect(() => {
    if (!modal) {
      return undefined;
    }
    const isCovered = (): boolean =>
      modal.closest('[inert], [aria-hidden="true"]') !== null;

    const onKeyDown = (event: KeyboardEvent): void => {
      isBackwards.current = event.shiftKey;
      if (event.target !== document.body || isCovered()) {
        return;
      }
      if (event.key === 'Escape') {
        onClose();
      } else if (event.key === 'Tab') {
        modal.focus();
      }
    };
    // Material UI puts an empty tab stop on each side of the modal, which the focus reaches as it leaves.
    const onFocus = ({ target }: FocusEvent): void => {
      if (
        target === modal.previousElementSibling ||
        target === modal.nextElementSibling
      ) {
        (tabStopsOf(modal).at(isBackwards.current ? -1 : 0) ?? modal).focus();
      }
    };

    document.addEventListener('keydown', onKeyDown, true);
    document.addEventListener('focusin', onFocus);
    return () => {
      document.removeEventListener('keydown', onKeyDown, true);
      document.removeEventListener('focusin', onFocus);
    };
  }, [modal, onClose]);
}

function tabStopsOf(parent: HTMLElement): HTMLElement[] {
  return [...parent.querySelectorAll<HTMLElement>(FOCUSABLE)].filter(
    element =>
      element.tabIndex >= 0 &&
      !element.matches(':disabled, [inert] *') &&
      element.getClientRects().length > 0,
  );
}
