import {
  Gift,
  type IconNode,
  MapPin,
  QrCode,
  Radar,
  Settings,
  Shield,
  UserRoundPlus,
  UsersRound,
} from 'lucide';
import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { Failure } from '../ui/failures.js';
import { Icon } from '../ui/icon.js';
import { Logo } from '../ui/logo.js';
import { onPhone, type Screen, type ScreenProps } from './api.js';
import { Banners } from './banners.js';
import { Invite } from './invite.js';
import { Nearby } from './nearby/nearby.js';
import { News } from './nearby/news.js';
import { TieRequests } from './nearby/tie-dialog.js';
import { Privacy } from './privacy/privacy.js';
import { MyCode } from './rooms/my-code.js';
import { FollowedRoom, Places } from './rooms/places.js';
import { Help } from './settings/help.js';
import { SettingsScreen } from './settings/settings.js';
import { ShownSecret } from './share/offer.js';
import { ShareScreen } from './share/share.js';
import { ContactsDrop } from './ties/contacts-drop.js';
import { Ties } from './ties/ties.js';

const TABS: [Screen, string, IconNode][] = [
  ['nearby', 'Nearby', Radar],
  ['code', 'My code', QrCode],
  ['places', 'Places', MapPin],
  ['share', 'Share', Gift],
  ['ties', 'My ties', UsersRound],
  ['invite', 'Invite', UserRoundPlus],
  ['privacy', 'Privacy', Shield],
  ['settings', 'Settings', Settings],
];

const SCREENS = {
  code: MyCode,
  places: Places,
  share: ShareScreen,
  ties: Ties,
  invite: Invite,
  privacy: Privacy,
  settings: SettingsScreen,
  help: Help,
};

let justHosted = false;

/** Makes the frame open on inviting people, which is all that a new group is good for. */
export function startOnInvite(): void {
  justHosted = true;
}

/** The tabs, and the screen that is chosen among them. */
export function Frame({ state, member }: Omit<ScreenProps, 'go'>): JSX.Element {
  const [screen, go] = useState<Screen>(justHosted && member.hosting ? 'invite' : 'nearby');
  const [selected, select] = useState<string | null>(null);
  const open = (peer: string): void => {
    go('nearby');
    select(peer);
  };
  const [uploads, setUploads] = useState(0);
  const showNewTies = (): void => {
    go('ties');
    setUploads(uploads + 1);
  };
  useEffect(() => {
    if (state.summoned) open(state.summoned.peer);
  }, [state.summoned?.at]);

  const props = { state, member, go };
  const Other = screen === 'nearby' ? null : SCREENS[screen];
  const counts: Partial<Record<Screen, number>> = {
    nearby: member.peers.reduce((sum, peer) => sum + peer.unread, 0),
    share: member.peers.flatMap((peer) => peer.offers).filter((offer) => !offer.taken).length,
    ties: member.proposals,
  };
  const absent: Partial<Record<Screen, boolean>> = { invite: !member.hosting, settings: onPhone };
  return (
    <div class="frame">
      <nav aria-label="Screens">
        <Logo />
        {TABS.filter(([tab]) => !absent[tab]).map(([tab, label, icon]) => (
          <button
            key={tab}
            type="button"
            aria-current={tab === screen ? 'page' : undefined}
            onClick={() => (tab === 'nearby' && screen === tab ? select(null) : go(tab))}
          >
            <Icon of={icon} />
            {label}
            {counts[tab] ? (
              <span class="count">
                {Math.min(counts[tab], 99)} <span class="sr-only">new</span>
              </span>
            ) : null}
          </button>
        ))}
      </nav>
      <main>
        <div class="banners">
          <Banners {...props} />
          <TieRequests member={member} />
        </div>
        <Nearby {...props} hidden={Other !== null} selected={selected} select={select} />
        {Other && <Other key={uploads} {...props} />}
        <div class="toasts">
          <News peers={member.peers} reading={Other ? null : selected} open={open} />
          {!onPhone && <ContactsDrop onSent={showNewTies} />}
          <Failure />
        </div>
        <ShownSecret />
        <FollowedRoom {...props} />
      </main>
    </div>
  );
}
