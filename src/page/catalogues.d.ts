// The program serves catalogues.js, which it makes of the files in src/messages/languages.

/** Each language's words by their codes. An object holds the plural forms. */
export const catalogues: Record<string, Record<string, string | Record<string, string>>>;
