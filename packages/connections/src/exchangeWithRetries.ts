import { Retries } from './Retries';

export interface WholeAnswer {
  status: number;
  retryAfter: string | undefined;
  text: string;
}

/** For a client that reads each answer whole. Gives the last answer, or throws the last error. */
export async function exchangeWithRetries(
  retries: Retries,
  exchange: () => Promise<WholeAnswer>,
): Promise<WholeAnswer> {
  for (;;) {
    try {
      const answer = await exchange();
      const { status, retryAfter, text } = answer;
      if (!(await retries.afterAnswer(status, retryAfter, text))) {
        return answer;
      }
    } catch (error) {
      if (!(await retries.afterError((error as NodeJS.ErrnoException).code))) {
        throw error;
      }
    }
  }
}
