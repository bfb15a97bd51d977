/**
 * Loads the reader. Wait for it once, before any other call.
 * @param module the bytes or the address of `reader_bg.wasm`, if it is not beside this file
 */
export function init(module?: BufferSource | URL | string | WebAssembly.Module): Promise<void>;

/** Verifies and hyphenates an ISMN in any usual form. */
export function check(text: string): Checked;

/** Finds and reads every EAN-13 barcode in a picture, at any angle. */
export function scan(image: Pixels): Findings;

/**
 * Reads the ISMNs and ISBNs that are printed as text. A page may list the numbers of other titles,
 * so these are for a person to confirm.
 */
export function readPrinted(image: Pixels): Printed[];

/** Follows the scores that are shown to one camera, and confirms each showing once. */
export class Follower {
  constructor();
  /** Takes in the next frame, with its time on any steady clock, such as `performance.now()`. */
  update(frame: Pixels, milliseconds: number): Sighting;
  /** Gives its memory back at once. It cannot be used after that. */
  free(): void;
}

/** An `ImageData`, or any object like one: red, green, blue and alpha, row after row. */
export interface Pixels {
  readonly data: Uint8ClampedArray | Uint8Array;
  readonly width: number;
  readonly height: number;
}

export type Point = [x: number, y: number];

/** Clockwise from the symbol's own top left, in pixels. */
export type Corners = [Point, Point, Point, Point];

export type Kind = "ismn" | "isbn" | "issn" | "other";

export type Checked = ValidNumber | InvalidNumber;

export interface ValidNumber {
  input: string;
  valid: true;
  /** With its hyphens, as in `979-0-2600-0043-8`. */
  ismn: string;
  ean: string;
  /** The form from before 2008, as in `M-2600-0043-8`. */
  legacy: string;
  publisher: string;
  item: string;
  /** What was odd about the way that it was written. */
  remark?: string;
  error: null;
}

export interface InvalidNumber {
  input: string;
  valid: false;
  ismn: null;
  error: {
    kind: "check_digit" | "length" | "isbn" | "prefix" | "character" | "scientific_notation";
    message: string;
  };
}

export interface Findings {
  /** The first of these that applies. */
  status: "ismn" | "unreadable" | "other" | "none";
  /** In reading order. */
  barcodes: Barcode[];
  /** Where a symbol could not be read with certainty. Present only if there is one. */
  unreadable?: Corners[];
  /** Why each of those was refused, in the same order. */
  doubts?: Doubt[];
}

export interface Barcode {
  /** Thirteen digits. A UPC-A has a leading zero. */
  ean: string;
  kind: Kind;
  ismn: string | null;
  /** The two or five digits beside it, if they are sharp. */
  addon: string | null;
  corners: Corners;
  evidence: "bars" | "bars+digits";
}

export interface Doubt {
  reason: "unclear" | "check_digit" | "seam" | "miscount" | "altered";
  /** The valid number that the bars spell. It may well be wrong, so never count it. */
  candidate?: string;
}

export interface Printed {
  ean: string;
  kind: Kind;
  ismn: string | null;
  /** The number and its label, as they were read. */
  text: string;
  source: "ocr";
}

export interface Sighting {
  /** The symbols in view. A number here is for drawing, and may not be sure yet. */
  outlines: { corners: Corners; ean: string | null; kind: Kind | null }[];
  /** The showings to count. `instead_of` is an earlier one that was of the same cover. */
  confirmed: (Barcode & { instead_of: string | null })[];
  hint: Hint;
  /** The hint in English words, for the person who is aiming. */
  message: string;
}

export type Hint =
  | "invitation"
  | "hold_still"
  | "closer"
  | "further"
  | "glare"
  | "damaged"
  | "misprinted"
  | "torn"
  | "isbn"
  | "issn"
  | "product_code"
  | "counted";
