import { GRADE_STATUS_TEXT, sumOf } from '#contracts';
import { formatTime } from '#course';
import type { LoadedAssignment } from '#store';
import type { Student, StudentGrade } from './final-grades.js';
import type { Table } from './spreadsheet.js';

type Cell = string | number | null | undefined;

export interface AssignmentGrades {
  assignment: LoadedAssignment;
  /** In the order of the students. */
  grades: StudentGrade[];
}

/** The roster's own columns, so that the sheet can be imported as a roster. */
const STUDENT_COLUMNS: Record<string, (student: Student) => Cell> = {
  team: ({ team }) => team?.name,
  name: ({ user }) => user.name,
  username: ({ user }) => user.username,
  email: ({ user }) => user.email,
  'matriculation number': ({ matriculationNumber }) => matriculationNumber,
  group: ({ team }) => team?.group,
};

const GRADE_COLUMNS: Record<string, (grade: StudentGrade, timeZone: string) => Cell> = {
  grade: ({ grade }) => grade,
  maximum: ({ maxScore }) => maxScore,
  status: ({ status }) => GRADE_STATUS_TEXT[status],
  'team score': ({ score }) => score,
  'late penalty': ({ standing }) => standing?.result?.score.latePenalty,
  commit: ({ standing }) => standing?.counted.push?.commit,
  pushed: ({ standing }, timeZone) => {
    const push = standing?.counted.push;
    return push && formatTime(push.pushedAt, timeZone, 'second');
  },
  feedback: ({ standing }) => standing?.result?.marks.feedback,
};

/** Empty until every assignment has a grade, as a partial sum would pass for the final one. */
function total(grades: readonly StudentGrade[]): Cell {
  return grades.some(({ grade }) => grade === null)
    ? null
    : sumOf(grades, ({ grade }) => grade ?? 0);
}

export function gradeTable(
  students: readonly Student[],
  sheets: readonly AssignmentGrades[],
): Table {
  const titles = sheets.map(({ assignment }) => assignment.title);
  const headings = titles.flatMap((title, i) => {
    const label = titles.indexOf(title) === i ? title : `${title} (${i + 1})`;
    return Object.keys(GRADE_COLUMNS).map((column) => `${label}: ${column}`);
  });
  const withTotal = sheets.length > 1;
  const rows = students.map((student, i) => {
    const grades = sheets.flatMap((sheet) => sheet.grades[i] ?? []);
    const timeZone = sheets[0]?.assignment.course.timeZone ?? 'UTC';
    return [
      ...Object.values(STUDENT_COLUMNS).map((cell) => cell(student)),
      ...grades.flatMap((grade) =>
        Object.values(GRADE_COLUMNS).map((cell) => cell(grade, timeZone)),
      ),
      ...(withTotal ? [total(grades)] : []),
    ].map((cell) => (cell === undefined || cell === '' ? null : cell));
  });
  return [[...Object.keys(STUDENT_COLUMNS), ...headings, ...(withTotal ? ['total'] : [])], ...rows];
}
