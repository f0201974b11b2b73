/** What the user must know of an import. Each is said once, however many targets it holds for. */
export class Remarks {
  /** What the bundle has, and the app lacks. */
  readonly leftBehind = new Set<string>();
  /** What to do, or what has changed. */
  readonly notes = new Set<string>();
  /** The jobs that could not be written. */
  readonly failures = new Set<string>();
  /** The bundle's errors that are not suppressed. */
  readonly errors = new Set<string>();
  /** Those that the app's brickyard.yml suppresses. */
  readonly suppressedErrors = new Set<string>();

  readonly note = (text: string): void => void this.notes.add(text);

  leaveBehind(text: string): void {
    this.leftBehind.add(text);
  }

  /** For the fields of a resource that its construct does not get. */
  leaveFieldsBehind(resource: string, fields: readonly string[], imported: readonly string[]): void {
    const left = fields.filter((field) => !imported.includes(field));
    if (left.length > 0) this.leaveBehind(`${resource}: ${left.join(", ")}.`);
  }
}
