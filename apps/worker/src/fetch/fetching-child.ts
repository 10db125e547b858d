// The program of a fetching process. Git inherits its low priority, and reading a large commit holds
// up neither the worker nor, in `serve`, the API.
import { type Commit, fetchCommit, GitError, type RemoteRepository } from '#git';
import { answerRequests } from '../background/answer-requests.js';

export interface FetchRequest {
  remote: RemoteRepository;
  commit: string;
  stallSeconds?: number;
}

/** An error loses its class and its fields on the way to the worker. */
export type FetchResult = Commit | { failure: string; permanent: boolean };

answerRequests(async ({ remote, commit, stallSeconds }: FetchRequest): Promise<FetchResult> => {
  try {
    return await fetchCommit(remote, commit, { stallSeconds });
  } catch (error) {
    if (error instanceof GitError) return { failure: error.message, permanent: error.permanent };
    throw error;
  }
});
