import { BgProvider, ButtonIcon, Text } from '@backstage/ui';
import Drawer from '@material-ui/core/Drawer';
import { makeStyles } from '@material-ui/core/styles';
import { RiCloseLine } from '@remixicon/react';
import { ReactNode, useEffect, useId, useState } from 'react';
import { createPortal } from 'react-dom';
import { useModalKeys } from '../hooks/useModalKeys';

/** The same as Backstage UI's dialogs. One that opens from the drawer comes later in the page, and so lies above it. */
const Z_INDEX = 1000;

const useStyles = makeStyles(
  {
    paper: {
      maxWidth: '100vw',
      overflow: 'hidden',
      // The content's own background is translucent in older dark themes.
      background: 'var(--bui-bg-app)',
      color: 'var(--bui-fg-primary)',
    },
    header: {
      display: 'flex',
      alignItems: 'center',
      justifyContent: 'space-between',
      gap: 'var(--bui-space-3)',
      padding: 'var(--bui-space-3) var(--bui-space-4)',
      borderBottom: '1px solid var(--bui-border-1)',
      background: 'var(--bui-bg-neutral-1)',
      overflowWrap: 'anywhere',
    },
    body: {
      flex: 1,
      minHeight: 0,
      padding: 'var(--bui-space-4)',
      background: 'var(--bui-bg-neutral-1)',
      overflowY: 'auto',
    },
  },
  { name: 'PeriscopeSideDrawer' },
);

/** A modal drawer along the window's right edge. Backstage UI's dialogs, menus and selects may open from it. */
export function SideDrawer(props: {
  title: string;
  width?: number;
  children: ReactNode;
  onClose(): void;
}): JSX.Element {
  const { onClose } = props;
  const classes = useStyles();
  const titleId = useId();
  const [container, setContainer] = useState<HTMLElement | null>(null);
  const [paper, setPaper] = useState<HTMLElement | null>(null);
  useModalKeys(paper, onClose);
  useScrollLock();

  return (
    <>
      {/* Material UI hides the rest of its container from screen readers. In the body, that would silence the portal's toasts. */}
      {createPortal(<div ref={setContainer} />, document.body)}
      {container && (
        <Drawer
          open
          anchor="right"
          container={container}
          classes={{ paper: classes.paper }}
          style={{ zIndex: Z_INDEX }}
          // Material UI would take the focus back from Backstage UI's overlays, so `useModalKeys` does this job.
          disableEnforceFocus
          // An Escape in such an overlay also arrives here, through React's tree, and must not close the drawer.
          onClose={({ target }: { target?: Node }) =>
            target && container.contains(target) && onClose()
          }
          PaperProps={{
            ref: setPaper,
            role: 'dialog',
            'aria-modal': true,
            'aria-labelledby': titleId,
            style: { width: props.width ?? 720 },
          }}
        >
          <BgProvider bg="neutral-1">
            <div className={classes.header}>
              <Text as="h2" id={titleId} variant="title-x-small" weight="bold">
                {props.title}
              </Text>
              <ButtonIcon
                aria-label="Close"
                variant="tertiary"
                icon={<RiCloseLine />}
                onPress={onClose}
              />
            </div>
            <div className={classes.body}>{props.children}</div>
          </BgProvider>
        </Drawer>
      )}
    </>
  );
}

/** Material UI locks only the drawer's container, not the page behind it. */
function useScrollLock(): void {
  useEffect(() => {
    const { style } = document.body;
    const { overflow } = style;
    style.overflow = 'hidden';
    return () => void (style.overflow = overflow);
  }, []);
}
