import { Button, Menu, MenuItem, MenuTrigger } from '@backstage/ui';
import { BorrowOffer } from '@periscope/plugin-periscope-common';
import { RiArrowDownSLine, RiKey2Line } from '@remixicon/react';
import { useState } from 'react';
import { RequestAccessDialog } from '../../components/RequestAccessDialog';

/** Requests access to any cluster. It also offers a tier that is already granted, which is how a user extends a grant. */
export function RequestAccessMenu({
  offers,
}: {
  offers: BorrowOffer[];
}): JSX.Element {
  const [chosen, setChosen] = useState<BorrowOffer>();
  const look = { variant: 'secondary', iconStart: <RiKey2Line /> } as const;
  return (
    <>
      {offers.length === 1 && (
        <Button {...look} onPress={() => setChosen(offers[0])}>
          {`Request access to ${offers[0].cluster}`}
        </Button>
      )}
      {offers.length > 1 && (
        <MenuTrigger>
          <Button {...look} iconEnd={<RiArrowDownSLine />}>
            Request access
          </Button>
          <Menu>
            {offers.map(offer => (
              <MenuItem key={offer.cluster} onAction={() => setChosen(offer)}>
                {offer.cluster}
              </MenuItem>
            ))}
          </Menu>
        </MenuTrigger>
      )}
      {chosen && (
        <RequestAccessDialog
          offer={chosen}
          onClose={() => setChosen(undefined)}
        />
      )}
    </>
  );
}
