// The program of a grading process. Grading blocks its thread, and here that holds up nothing else.
import type { Settings } from '#contracts';
import type { SourceTree } from '#firmware';
import { grade, parseAssignment } from '#grading';
import { answerRequests } from '../background/answer-requests.js';

export interface GradingRequest {
  tree: SourceTree;
  packageFiles: SourceTree;
  settings: Settings;
  cacheDir?: string;
}

answerRequests(async ({ tree, packageFiles, ...options }: GradingRequest) =>
  grade(tree, parseAssignment(packageFiles), options),
);
