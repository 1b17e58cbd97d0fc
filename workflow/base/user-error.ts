/** A mistake in the data, the options or the files: the user's to mend, so it shows no stack trace. */
export class UserError extends Error {
  override readonly name: string = "UserError";

  constructor(
    message: string,
    /** The way out. */
    readonly hint: string,
  ) {
    super(message);
  }
}
