//! Text and boxes as pixels. They are drawn as a small PDF, because the PDF renderer brings fonts.

use anyhow::{Result, anyhow};
use hayro::hayro_interpret::InterpreterSettings;
use hayro::hayro_syntax::Pdf;
use hayro::vello_cpu::color::palette::css::WHITE;
use hayro::{PixmapSettings, RenderCache, RenderSettings};
use image::GrayImage;

/// The width of each character of the fixed-pitch font, as a share of its size.
pub(super) const ADVANCE: f32 = 0.6;

/// Black marks on white, measured in pixels from the top left.
pub(super) struct Sheet {
    width: u32,
    height: u32,
    content: String,
}

impl Sheet {
    pub fn new(width: u32, height: u32) -> Self {
        Self { width, height, content: String::new() }
    }

    pub fn rectangle(&mut self, [left, top, width, height]: [f32; 4]) {
        self.content +=
            &format!("{left} {} {width} {height} re f\n", self.height as f32 - top - height);
    }

    /// Writes ASCII text, centred on `middle`.
    pub fn text(&mut self, text: &str, middle: f32, baseline: f32, size: f32) {
        let (x, y) =
            (middle - 0.5 * ADVANCE * size * text.len() as f32, self.height as f32 - baseline);
        let hex: String = text.bytes().map(|byte| format!("{byte:02X}")).collect();
        self.content += &format!("BT /F {size} Tf {x} {y} Td <{hex}> Tj ET\n");
    }

    pub fn render(&self) -> Result<GrayImage> {
        let Self { width, height, content } = self;
        let font = "<</Type/Font/Subtype/Type1/BaseFont/Courier>>";
        let objects = [
            "<</Type/Catalog/Pages 2 0 R>>".to_owned(),
            "<</Type/Pages/Kids[3 0 R]/Count 1>>".to_owned(),
            format!(
                "<</Type/Page/Parent 2 0 R/MediaBox[0 0 {width} {height}]/Contents 4 0 R\
                 /Resources<</Font<</F{font}>>>>>>"
            ),
            format!("<</Length {}>>stream\n{content}\nendstream", content.len()),
        ];
        let (mut file, mut table) = (String::from("%PDF-1.4\n"), String::new());
        for (index, object) in objects.iter().enumerate() {
            table += &format!("{:010} 00000 n \n", file.len());
            file += &format!("{} 0 obj\n{object}\nendobj\n", index + 1);
        }
        let start = file.len();
        file += &format!(
            "xref\n0 5\n0000000000 65535 f \n{table}trailer<</Size 5/Root 1 0 R>>\n\
             startxref\n{start}\n%%EOF"
        );
        let pdf =
            Pdf::new(file.into_bytes()).map_err(|error| anyhow!("cannot draw text: {error:?}"))?;
        let settings = PixmapSettings { bg_color: WHITE, ..PixmapSettings::default() };
        let (fonts, style) = (InterpreterSettings::default(), RenderSettings::default());
        let pixmap = hayro::render(&pdf.pages()[0], &RenderCache::new(), &fonts, &style, &settings);
        let greys = pixmap.data_as_u8_slice().iter().step_by(4).copied().collect();
        GrayImage::from_raw(*width, *height, greys)
            .ok_or_else(|| anyhow!("cannot draw at this size"))
    }
}
