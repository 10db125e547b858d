/** Headings in English and German, as `headingKey` spells them. */
const HEADINGS = {
  team: 'team teamname teamnumber teamno teamnr teamnummer teamid',
  name: 'name fullname studentname student vollstandigername vollstaendigername namevorname',
  firstName: 'firstname givenname forename vorname vornamen',
  lastName: 'lastname surname familyname nachname familienname zuname',
  username:
    'username user login loginname account gitlab gitlabusername gitlabuser gitlablogin gitlabname ' +
    'benutzername benutzer nutzername anmeldename kennung benutzerkennung nutzerkennung gitlabbenutzername',
  email: 'email mail emailaddress emailadresse mailadresse',
  matriculationNumber:
    'matriculationnumber matriculationno matriculationnr matriculation studentnumber studentid ' +
    'idnumber matrikelnummer matrikelnr matrikel matrnr matnr mtknr idnummer',
  group: 'group labgroup gruppe laborgruppe praktikumsgruppe ubungsgruppe uebungsgruppe',
} as const;

export type Field = keyof typeof HEADINGS;

const FIELD_BY_HEADING = new Map(
  Object.entries(HEADINGS).flatMap(([field, headings]) =>
    headings.split(' ').map((heading) => [heading, field as Field]),
  ),
);

function headingKey(heading: string): string {
  const decomposed = heading.normalize('NFKD').toLowerCase();
  return decomposed.replace(/\(.*\)/, '').replace(/[^a-z0-9]/g, '');
}

/** The field in each column, if the row is read as a header. */
function fieldsOf(cells: readonly string[]): (Field | undefined)[] {
  const fields = cells.map((cell) =>
    cell.length > 100 ? undefined : FIELD_BY_HEADING.get(headingKey(cell)),
  );
  // Beside "Vorname", a German list's "Name" is the surname.
  const isSurname = fields.includes('firstName') && !fields.includes('lastName');
  return fields.map((field) => (field === 'name' && isSurname ? 'lastName' : field));
}

export function missingFields(fields: readonly (Field | undefined)[]): Field[] {
  const named = fields.includes('firstName') && fields.includes('lastName');
  const required: Field[] = named ? ['team', 'username'] : ['team', 'name', 'username'];
  return required.filter((field) => !fields.includes(field));
}

const TITLE_ROWS = 50;

export interface Header {
  index: number;
  fields: (Field | undefined)[];
  /** How many different fields it names. */
  known: number;
}

/** The first row that names all required columns, or else the one that comes closest. */
export function findHeader(rows: readonly (readonly string[])[]): Header {
  const candidates = rows.slice(0, TITLE_ROWS).map((cells, index) => {
    const fields = fieldsOf(cells);
    return { index, fields, known: new Set(fields.filter(Boolean)).size };
  });
  return (
    candidates.find(({ fields }) => missingFields(fields).length === 0) ??
    candidates.toSorted((a, b) => b.known - a.known)[0] ?? { index: 0, fields: [], known: 0 }
  );
}
