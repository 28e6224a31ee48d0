import { Handler, Router } from 'express';
import description from './openapi.json';

/** `yarn openapi` writes the file, so nothing is generated or validated while the portal runs. */
export function openApiRoutes(): Handler {
  return Router().get('/openapi.json', (_request, response) => {
    response.json(description);
  });
}
