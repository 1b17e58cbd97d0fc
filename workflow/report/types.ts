import type { COMPARISON_SECTIONS, RUN_SECTIONS } from "./sections.js";

/**
 * Makes a section's data: plain values, in which NaN, infinities and `Float64Array` may stand.
 * It returns undefined where the section does not apply, and throws a `UserError` to say why it
 * cannot be made.
 */
export interface SectionBuilder<Context> {
  title: string;
  build(context: Context): unknown;
  /** Another title, where the data call for one. */
  titleOf?(data: unknown): string | undefined;
}

type Builders = typeof RUN_SECTIONS & typeof COMPARISON_SECTIONS;

export type SectionId = keyof Builders;

export type SectionData<Id extends SectionId> = NonNullable<
  Awaited<ReturnType<Builders[Id]["build"]>>
>;

export type Section = { id: SectionId; title: string } & ({ data: unknown } | { problem: string });

/** All that the page is given. */
export interface Report {
  title: string;
  subtitle: string;
  /** When the page was made, and from what. */
  origin: string;
  /** Of Stickle. */
  version: string;
  sections: Section[];
}
