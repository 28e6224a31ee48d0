import {
  Sidebar,
  SidebarDivider,
  SidebarGroup,
  SidebarItem,
  SidebarSpace,
  SidebarSpacer,
} from '@backstage/core-components';
import { NavContentComponentProps } from '@backstage/plugin-app-react';
import { NotificationsSidebarItem } from '@backstage/plugin-notifications';
import { RiMenuLine, RiUserSharedLine } from '@remixicon/react';
import { chosenRole } from './chosenRole';

export function DemoSidebar(props: NavContentComponentProps): JSX.Element {
  const items = props.navItems.withComponent(({ href, title, icon }) => (
    <SidebarItem icon={() => icon} to={href} text={title} />
  ));
  const settings = items.take('page:user-settings');
  // Its own item, below, also counts what is unread.
  items.take('page:notifications');
  const switchRole = (): void => {
    chosenRole.clear();
    window.location.reload();
  };
  return (
    <Sidebar>
      <SidebarGroup label="Menu" icon={<RiMenuLine />}>
        <SidebarSpacer />
        <SidebarItem
          icon={Logo}
          to="/"
          text="Periscope demo"
          disableHighlight
        />
        <SidebarDivider />
        {items.rest()}
        <NotificationsSidebarItem />
        <SidebarSpace />
        <SidebarDivider />
        <SidebarItem
          icon={() => <RiUserSharedLine size={20} />}
          text={`Switch: ${chosenRole.get()}`}
          onClick={switchRole}
        />
        {settings}
      </SidebarGroup>
    </Sidebar>
  );
}

function Logo(): JSX.Element {
  return <img src="/favicon.svg" alt="" width={24} height={24} />;
}
