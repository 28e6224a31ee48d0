import { UserInfoService } from '@backstage/backend-plugin-api';
import type {
  GroupRequest,
  GroupResolver,
  ResolvedGroups,
} from '@periscope/plugin-periscope-node';
import { onlyGroups } from './Membership';

export const SIGN_IN = 'sign-in';

/**
 * The groups among the sign-in resolver's ownership refs. Backstage takes them from the token's `ent` claim. For a token
 * without one, it asks the auth backend for those of the user's latest sign-in or token refresh.
 */
export class SignInGroupResolver implements GroupResolver {
  readonly id = SIGN_IN;

  constructor(private readonly userInfo: UserInfoService) {}

  async resolveGroups({ credentials }: GroupRequest): Promise<ResolvedGroups> {
    const info = await this.userInfo.getUserInfo(credentials);
    return { groups: onlyGroups(info.ownershipEntityRefs) };
  }
}
