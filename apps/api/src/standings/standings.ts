import { Inject, Injectable } from '@nestjs/common';
import type { Extension, Standing } from '#contracts';
import { teamDeadline, toLocalTime } from '#course';
import {
  announce,
  audit,
  type Change,
  Database,
  Dispatcher,
  findHistories,
  findStandings,
  getAssignment,
  isReleasedTo,
  lockTeam,
  type Row,
  settleTeam,
  type TeamStanding,
  type Tx,
} from '#store';
import type { Scope } from '../access/scope.js';
import { presentScore } from '../marking/score-view.js';
import { SubmissionViews } from '../submissions/submission-views.js';
import { Teams, WITH_MEMBERS } from '../teams/teams.js';

const SHOWN_SUBMISSIONS = 200;

export interface StandingCall {
  scope: Scope;
  params: { assignmentId: string; teamId: string };
  origin: Omit<Change, 'action'>;
}

export function presentExtension<E extends Row.Extension>(
  row: E,
): Omit<E, 'grantedAt'> & Extension {
  return { ...row, grantedAt: row.grantedAt.toISOString() };
}

@Injectable()
export class Standings {
  constructor(
    @Inject(Database) private readonly db: Database,
    @Inject(Dispatcher) private readonly dispatcher: Dispatcher,
    @Inject(SubmissionViews) private readonly views: SubmissionViews,
    @Inject(Teams) private readonly teams: Teams,
  ) {}

  async get({ scope, params: { assignmentId, teamId } }: StandingCall): Promise<Standing> {
    const assignment = await getAssignment(this.db, assignmentId);
    const histories = await findHistories(this.db, assignment, teamId);
    const [standing] = await findStandings(this.db, assignment, histories);
    const { rules, extension, pin, counted, submissions, result } = standing as TeamStanding;
    const countedId = counted.push?.id ?? null;
    const ids = submissions.slice(-SHOWN_SUBMISSIONS).map(({ id }) => id);
    const views = await this.views.find(scope, {
      id: { in: countedId ? [...ids, countedId] : ids },
    });
    const byStaff = new Set(submissions.filter((each) => each.byStaff).map(({ id }) => id));
    const team = await this.db.team.findUniqueOrThrow({
      where: { id: teamId },
      include: WITH_MEMBERS,
    });
    const showsMarks = scope.staff || isReleasedTo(assignment, rules);
    return {
      assignmentId,
      team: this.teams.present(team),
      deadline: toLocalTime(teamDeadline(rules), scope.course.timeZone),
      deadlineAt: teamDeadline(rules).toISOString(),
      extension: extension && presentExtension(extension),
      pin: pin && { ...pin, pinnedAt: pin.pinnedAt.toISOString() },
      countedId,
      why: counted.explanation,
      score: result && showsMarks ? presentScore(result, assignment) : null,
      submissions: views.map(({ summary }) => ({
        ...summary,
        counts: summary.id === countedId,
        byStaff: byStaff.has(summary.id),
      })),
    };
  }

  /** Makes a change that bears on which push counts, and has that push graded if it is not. */
  async change(
    call: StandingCall,
    action: string,
    write: (tx: Tx) => Promise<object>,
  ): Promise<Standing> {
    const { scope, params, origin } = call;
    await this.db.$transaction(async (tx) => {
      await lockTeam(tx, params.teamId);
      const details = await write(tx);
      await settleTeam(tx, params.teamId);
      await audit(tx, { ...origin, action, details });
      await announce(tx, { kind: 'standing', courseId: scope.course.id, ...params });
    });
    await this.dispatcher.dispatchTeam(params.teamId);
    return this.get(call);
  }
}
