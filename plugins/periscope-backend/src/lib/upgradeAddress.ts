import { RootConfigService } from '@backstage/backend-plugin-api';
import express from 'express';
import { IncomingMessage } from 'node:http';

/** An upgrade passes Express by. This lends it the same reading of X-Forwarded-For as every other record has. */
export function upgradeAddress(
  config: RootConfigService,
): (request: IncomingMessage) => string | undefined {
  const app = express().set(
    'trust proxy',
    config.getOptional('backend.trustProxy') ?? false,
  );
  return ({ headers, socket }) =>
    Object.create(app.request, {
      headers: { value: headers },
      socket: { value: socket },
    }).ip;
}
