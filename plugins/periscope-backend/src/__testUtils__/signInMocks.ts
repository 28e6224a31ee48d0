import {
  BackstageCredentials,
  BackstageUserPrincipal,
  coreServices,
  createServiceFactory,
  PermissionsService,
  ServiceFactory,
} from '@backstage/backend-plugin-api';

function refOf(credentials: BackstageCredentials): string {
  return (credentials.principal as BackstageUserPrincipal).userEntityRef;
}

const nameOf = (credentials: BackstageCredentials): string =>
  refOf(credentials).replace('user:default/', '');

export function userInfoFactory({
  ownership,
}: {
  ownership?: Record<string, string[]>;
}): ServiceFactory {
  return createServiceFactory({
    service: coreServices.userInfo,
    deps: {},
    factory: () => ({
      getUserInfo: async credentials => ({
        userEntityRef: refOf(credentials),
        ownershipEntityRefs: [
          refOf(credentials),
          ...(ownership?.[nameOf(credentials)] ?? []),
        ],
      }),
    }),
  });
}

export function permissionsFactory(
  policy: (user: string, permission: string) => string,
): ServiceFactory {
  const authorize = async (
    ...[requests, { credentials }]: Parameters<PermissionsService['authorize']>
  ) =>
    requests.map(({ permission }) => ({
      result: policy(nameOf(credentials), permission.name),
    }));
  return createServiceFactory({
    service: coreServices.permissions,
    deps: {},
    factory: () => ({ authorize }) as unknown as PermissionsService,
  });
}
