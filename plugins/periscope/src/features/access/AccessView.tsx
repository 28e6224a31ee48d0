import {
  Card,
  CardBody,
  Flex,
  Tab,
  TabList,
  TabPanel,
  Tabs,
} from '@backstage/ui';
import { ClusterState } from '@periscope/plugin-periscope-common';
import { MyAccessView } from './mine/MyAccessView';
import { ReviewView } from './ReviewView';
import { RolesView } from './RolesView';
import { useAccessLocation, View, VIEWS } from './useAccessLocation';
import { WhoCanView } from './WhoCanView';

const SCREENS: Record<View, (props: { cluster: string }) => JSX.Element> = {
  mine: MyAccessView,
  'who-can': WhoCanView,
  roles: RolesView,
  review: ReviewView,
};

/** What the user may do on one cluster, who else may, and what is wrong with its RBAC. */
export default function AccessView({
  cluster,
}: {
  cluster: ClusterState;
}): JSX.Element {
  const { view, open } = useAccessLocation();
  const Screen = SCREENS[view];
  return (
    <Card role="region" aria-label="Access">
      <CardBody>
        <Tabs selectedKey={view} onSelectionChange={key => open(key as View)}>
          <TabList aria-label="Views of access">
            {Object.entries(VIEWS).map(([id, title]) => (
              <Tab key={id} id={id}>
                {title}
              </Tab>
            ))}
          </TabList>
          <TabPanel key={view} id={view} style={{ paddingInline: 0 }}>
            <Flex direction="column" gap="4" pb="2">
              {/* A grant that begins or ends changes every answer. */}
              <Screen key={cluster.tier} cluster={cluster.name} />
            </Flex>
          </TabPanel>
        </Tabs>
      </CardBody>
    </Card>
  );
}
