import { RefObject, useLayoutEffect, useState } from 'react';

/** How far down its page or dialog an element begins, so that it can end with the window, its newest lines in sight. */
export function useSpaceAbove(ref: RefObject<HTMLElement>): number {
  const [space, setSpace] = useState(0);
  // eslint-disable-next-line react-hooks/exhaustive-deps -- after any render, since a filter or a notice may have moved it
  useLayoutEffect(() => {
    let top = 0;
    for (
      let at: Element | null = ref.current;
      at instanceof HTMLElement;
      at = at.offsetParent
    ) {
      top += at.offsetTop;
    }
    setSpace(top);
  });
  return space;
}
