//! A printable ISMN barcode at its physical size.

use super::lettering::Sheet;
use crate::Ismn;
use crate::decode::symbology::{MODULES, Pattern};
use anyhow::Result;

/// The nominal width of a module.
const MODULE_MM: f32 = 0.33;
/// A whole number, so that every bar has exact edges; about 600 dpi at the nominal size.
const PIXELS_A_MODULE: f32 = 8.0;

// In modules. The quiet zones and the heights of bars and guards are those of EAN-13.
const LEFT_QUIET: f32 = 11.0;
const RIGHT_QUIET: f32 = 7.0;
const WIDTH: f32 = LEFT_QUIET + MODULES as f32 + RIGHT_QUIET;
const BARS_TOP: f32 = 10.0;
const BAR_HEIGHT: f32 = 69.25;
const GUARD_HEIGHT: f32 = BAR_HEIGHT + 5.0;
const HEIGHT: f32 = 90.0;

struct Label {
    text: String,
    middle: f32,
    baseline: f32,
    size: f32,
}

fn bars(ismn: Ismn) -> impl Iterator<Item = [f32; 4]> {
    Pattern::of(ismn.ean()).bars().into_iter().enumerate().map(|(index, [start, end])| {
        let height = if matches!(index / 2, 0 | 7 | 14) { GUARD_HEIGHT } else { BAR_HEIGHT };
        [LEFT_QUIET + start as f32, BARS_TOP, (end - start) as f32, height]
    })
}

fn labels(ismn: Ismn) -> Vec<Label> {
    let middle = LEFT_QUIET + 0.5 * MODULES as f32;
    let heading =
        Label { text: format!("ISMN {ismn}"), middle, baseline: BARS_TOP - 2.5, size: 7.2 };
    let digit = |(place, digit): (usize, char)| {
        let middle = match place {
            0 => -5.5,
            1..7 => 7.0 * place as f32 - 0.5,
            _ => 7.0 * place as f32 + 4.5,
        };
        Label {
            text: digit.into(),
            middle: LEFT_QUIET + middle,
            baseline: BARS_TOP + BAR_HEIGHT + 8.5,
            size: 10.0,
        }
    };
    [heading].into_iter().chain(ismn.ean().as_str().chars().enumerate().map(digit)).collect()
}

/// `scale` is 1 for the nominal size.
pub(crate) fn svg(ismn: Ismn, scale: f32) -> String {
    let [width, height] = [WIDTH, HEIGHT].map(|modules| modules * MODULE_MM * scale);
    let bars: String = bars(ismn).map(|[x, y, w, h]| format!("M{x} {y}h{w}v{h}h-{w}z")).collect();
    let label = |Label { text, middle, baseline, size }| {
        format!("    <text x=\"{middle}\" y=\"{baseline}\" font-size=\"{size}\">{text}</text>\n")
    };
    let labels: String = labels(ismn).into_iter().map(label).collect();
    let size = format!(r#"width="{width:.2}mm" height="{height:.2}mm""#);
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {WIDTH} {HEIGHT}">
  <title>ISMN {ismn}</title>
  <rect width="{WIDTH}" height="{HEIGHT}" fill="#fff"/>
  <path d="{bars}"/>
  <g font-family="OCR-B, OCRB, 'DejaVu Sans Mono', Menlo, Consolas, monospace" text-anchor="middle">
{labels}  </g>
</svg>
"##
    )
}

/// `scale` is 1 for the nominal size, which the file records as its resolution.
pub(crate) fn png(ismn: Ismn, scale: f32) -> Result<Vec<u8>> {
    let pixels = |modules: f32| modules * PIXELS_A_MODULE;
    let mut sheet = Sheet::new(pixels(WIDTH) as u32, pixels(HEIGHT) as u32);
    bars(ismn).for_each(|bar| sheet.rectangle(bar.map(pixels)));
    for Label { text, middle, baseline, size } in labels(ismn) {
        sheet.text(&text, pixels(middle), pixels(baseline), pixels(size));
    }
    let (image, mut bytes) = (sheet.render()?, Vec::new());
    let per_metre = (1000.0 * PIXELS_A_MODULE / (MODULE_MM * scale)).round() as u32;
    let mut encoder = png::Encoder::new(&mut bytes, image.width(), image.height());
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    encoder.write_header()?.write_image_data(&image)?;
    Ok(bytes)
}
