import '@backstage/ui/css/styles.css';
import { createRoot } from 'react-dom/client';

// Two apps in one build, since a build is slow.
const chosen = localStorage.getItem('legacy')
  ? import('./legacyApp')
  : import('./newApp');

chosen.then(({ root }) =>
  createRoot(document.getElementById('root')!).render(root),
);
