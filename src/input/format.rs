//! Tells formats apart by their first bytes, never by their name.

use super::error::{CONVERT, Fault, Result};
use image::ImageFormat;
use std::io::Read;
use std::path::Path;

/// A PDF's header may follow this much other data.
const HEAD_BYTES: u64 = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Jpeg,
    Png,
    Tiff,
    Pdf,
    Jpeg2000,
    Heic,
    /// One that the `image` crate reads well as it is.
    Common(ImageFormat),
    /// A picture that we cannot read: its name, and how to convert it.
    Foreign(&'static str, &'static str),
}

/// A file with one of these endings is reported if its content is no picture, not passed over.
/// Archives are among them, since they so often hold a score's scans.
const PICTURE_ENDINGS: [&str; 30] = [
    "7z", "cb7", "cbr", "cbz", "jph", "rar", "zip", "bmp", "gif", "heic", "heif", "j2c", "j2k",
    "jfif", "jp2", "jpe", "jpeg", "jpf", "jpg", "jpx", "pam", "pbm", "pdf", "pgm", "png", "pnm",
    "ppm", "tif", "tiff", "webp",
];

pub(super) fn has_picture_ending(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    PICTURE_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known))
}

const TO_PDF: &str = "save or print it as a PDF";
const RAW: Format = Format::Foreign("a camera's raw format", "export it as JPEG or TIFF");

impl Format {
    pub fn of(reader: impl Read) -> Result<Self> {
        let mut head = Vec::with_capacity(HEAD_BYTES as usize);
        reader.take(HEAD_BYTES).read_to_end(&mut head)?;
        let has =
            |at: usize, magic: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(magic));
        let mentions = |text: &[u8]| memchr::memmem::find(&head, text).is_some();
        Ok(match head.as_slice() {
            [] => return Err(Fault::Empty),
            [0xFF, 0xD8, rest @ ..] if rest.iter().take(64).any(|&byte| byte == 0xFF) => Self::Jpeg,
            [0x89, b'P', b'N', b'G', ..] => Self::Png,
            [b'I', b'I', 42, 0, _, _, _, _, b'C', b'R', ..]
            | [b'I', b'I', b'U' | b'R', 0 | b'O', ..] => RAW,
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Self::Tiff,
            [0xFF, 0x4F, 0xFF, 0x51, ..] => Self::Jpeg2000,
            [b'G', b'I', b'F', b'8', ..] => Self::Common(ImageFormat::Gif),
            [b'B', b'M', _, _, _, _, _, _, _, _, _, _, _, _, _, 0, 0, 0, ..] => {
                Self::Common(ImageFormat::Bmp)
            }
            [b'P', b'1'..=b'7', b'\n' | b'\r' | b' ' | b'\t', ..] => Self::Common(ImageFormat::Pnm),
            _ if has(0, b"RIFF") && has(8, b"WEBP") => Self::Common(ImageFormat::WebP),
            _ if has(4, b"jP  ") => Self::Jpeg2000,
            _ if has(4, b"ftypavi") || has(4, b"ftypmif1") && mentions(b"avif") => {
                Self::Foreign("AVIF", CONVERT)
            }
            _ if has(4, b"ftyphe") || has(4, b"ftypmif1") || has(4, b"ftypmsf1") => Self::Heic,
            _ if has(4, b"ftypcrx") || has(0, b"FUJIFILMCCD") => RAW,
            _ if has(4, b"JXL ") || has(0, b"\xFF\x0A") => {
                Self::Foreign("JPEG XL", "convert it with `djxl FILE out.png`")
            }
            _ if has(0, b"AT&TFORM") => {
                Self::Foreign("DjVu", "convert it with `ddjvu -format=tiff FILE out.tif`")
            }
            _ if has(0, b"8BPS") => Self::Foreign("a Photoshop file", CONVERT),
            _ if has(0, b"II\xBC") => Self::Foreign("JPEG XR", CONVERT),
            _ if has(0, b"\x97JB2") => {
                Self::Foreign("JBIG2", "convert it with `jbig2dec -o out.png FILE`")
            }
            _ if has(0, b"%!PS") || has(0, b"\xC5\xD0\xD3\xC6") => {
                Self::Foreign("PostScript", "convert it with `ps2pdf FILE`")
            }
            _ if has(0, b"PK\x03\x04") => {
                return Err(not_a_picture(
                    "a ZIP archive or office document",
                    "unpack it, or save it as a PDF",
                ));
            }
            _ if has(0, b"Rar!\x1A") || has(0, b"7z\xBC\xAF") => {
                return Err(not_a_picture("an archive", "unpack it"));
            }
            _ if has(4, b"ftyp") || has(0, b"YUV4MPEG2") || has(0, b"\x1A\x45\xDF\xA3") => {
                return Err(not_a_picture(
                    "video",
                    "pipe it through `ffmpeg -i FILE -f yuv4mpegpipe - | ismn camera --input -`",
                ));
            }
            _ if mentions(b"%PDF-") => Self::Pdf,
            _ if mentions(b"<svg") && !mentions(b"<html") => Self::Foreign("SVG", TO_PDF),
            _ => return Err(Fault::Unknown),
        })
    }
}

fn not_a_picture(name: &str, advice: &'static str) -> Fault {
    Fault::Unsupported { name: name.into(), advice }
}
