//! Puts a JPEG from our own decoder where the renderer has drawn stripes or nothing.

use super::survey::Placed;
use crate::input::colour::Channel;
use crate::input::error::Fault;
use crate::input::jpeg;
use crate::input::page::Page;
use hayro::kurbo::{Affine, Point, Rect};

pub(super) struct Picture {
    pixels: Vec<u8>,
    width: usize,
    flaw: Option<Fault>,
}

impl Picture {
    pub fn decode(image: &Placed, channel: Channel) -> Option<Self> {
        let mut page = jpeg::decode(image.odd_jpeg.as_ref()?, channel).ok()?;
        Some(Self {
            pixels: page.luma().pixels.to_vec(),
            width: page.width,
            flaw: page.flaw.take(),
        })
    }

    pub fn paste(self, image: &Placed, scale: f64, drawn: &mut Page) {
        let (width, height) = (drawn.width, drawn.height);
        let in_pixels = |area: Rect| {
            let Rect { x0, y0, x1, y1 } = area.scale_from_origin(scale);
            let [left, right] = [x0, x1].map(|x| (x.round() as usize).min(width));
            let [top, bottom] = [y0, y1].map(|y| (y.round() as usize).min(height));
            (left..right.max(left), top..bottom)
        };
        let covers: Vec<_> = image.covers.iter().map(|&area| in_pixels(area)).collect();
        let to_image = Affine::scale(self.width as f64 / f64::from(image.size[0]))
            * (Affine::scale(scale) * image.transform).inverse();
        let ((columns, rows), mut is_covered) =
            (in_pixels(image.area().intersect(image.clip)), Vec::new());
        for y in rows {
            is_covered.clear();
            is_covered.resize(width, false);
            covers
                .iter()
                .filter(|(_, rows)| rows.contains(&y))
                .for_each(|(columns, _)| is_covered[columns.clone()].fill(true));
            for x in columns.clone().filter(|&x| !is_covered[x]) {
                if let Some(grey) = self.grey(to_image * Point::new(x as f64 + 0.5, y as f64 + 0.5))
                {
                    drawn.pixels_mut()[y * width + x] = grey;
                }
            }
        }
        drawn.flaw = drawn.flaw.take().or(self.flaw);
    }

    /// Bilinear, with pixel centres at halves.
    fn grey(&self, at: Point) -> Option<u8> {
        let (x, y) = (at.x - 0.5, at.y - 0.5);
        let is_inside =
            x >= 0.0 && y >= 0.0 && x < (self.width - 1) as f64 && y < self.pixels.len() as f64;
        let first = is_inside.then(|| y as usize * self.width + x as usize)?;
        let near = self.pixels.get(first..first + self.width + 2)?;
        let row = |at: usize| {
            f64::from(near[at]) * (1.0 - x.fract()) + f64::from(near[at + 1]) * x.fract()
        };
        Some((row(0) * (1.0 - y.fract()) + row(self.width) * y.fract()) as u8)
    }
}
