import { z } from 'zod';
import { sessionPath } from '../../../src/features/shell/sessionRoutes';
import { optionsQuery } from '../../../src/features/shell/shellOptions';
import {
  recordingId,
  recordingQuery,
} from '../../../src/features/shell/shellRoutes';
import { json, Operations, TEXT, wire } from '../Operation';

export const SHELLS: Operations = {
  'GET /clusters/{cluster}/shell': {
    id: 'getShellOptions',
    summary: 'What the caller can open on a pod, a workload or a Service',
    query: optionsQuery,
    answer: json(wire('ShellOptions')),
  },
  'GET /shell/sessions': {
    id: 'listSessions',
    summary:
      "Open shells and port-forwards: the caller's own, or every user's for audit admins",
    answer: json(wire('ShellSessionList')),
  },
  'DELETE /shell/sessions/{id}': {
    id: 'endSession',
    summary: 'Ends a shell or a port-forward, on whichever replica holds it',
    path: sessionPath,
    status: 204,
  },
  'GET /shell/recordings/{id}': {
    id: 'getRecording',
    summary: "A shell's recording",
    path: z.object({ id: recordingId }),
    query: recordingQuery,
    notes: { id: "The `recording` of the shell's audit record" },
    answer: {
      ...json(wire('ShellRecording')),
      'application/x-asciicast': TEXT,
    },
  },
};
