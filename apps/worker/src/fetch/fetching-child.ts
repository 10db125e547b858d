// The program of a fetching process. Starting Git copies the page tables of whoever does it, which
// in a large process holds up the event loop, and in `serve` the API with it.
import { type Commit, fetchCommit, GitError, type RemoteRepository } from '#git';
import { withScratchFolder } from '#sandbox';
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
    return await withScratchFolder(new Map(), (scratchFolder) =>
      fetchCommit(remote, commit, { scratchFolder, stallSeconds }),
    );
  } catch (error) {
    if (error instanceof GitError) return { failure: error.message, permanent: error.permanent };
    throw error;
  }
});
