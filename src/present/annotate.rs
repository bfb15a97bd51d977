//! A copy of a page with its symbols and printed numbers outlined and labelled.

use super::lettering::{ADVANCE, Sheet};
use crate::input::Channel;
use crate::printed::Mention;
use crate::{Corners, Document, Findings};
use anyhow::{Context, Result};
use image::{DynamicImage, GrayImage, ImageBuffer, Luma, Rgb, RgbImage, imageops};

/// Larger pages are reduced to about this many pixels on their longer side.
pub(crate) const LONGEST_SIDE: u32 = 2400;
const GREEN: Rgb<u8> = Rgb([0, 130, 60]);
const BLUE: Rgb<u8> = Rgb([20, 90, 200]);
const ORANGE: Rgb<u8> = Rgb([190, 95, 0]);
const RED: Rgb<u8> = Rgb([210, 30, 30]);

/// A page as a viewer shows it, reduced to at most `longest` pixels, and how many times smaller that is.
pub(crate) fn upright(
    document: &Document,
    number: usize,
    longest: u32,
) -> Result<(DynamicImage, u32)> {
    let page = document.file.decode(number, Channel::Luma)?;
    let (width, height) = (page.width as u32, page.height as u32);
    let shrink = width.max(height).div_ceil(longest);
    let full = ImageBuffer::<Luma<u8>, _>::from_raw(width, height, page.luma().pixels)
        .context("the page has no pixels")?;
    let reduced: GrayImage =
        imageops::thumbnail(&full, width.div_ceil(shrink), height.div_ceil(shrink));
    let mut upright = DynamicImage::from(reduced);
    upright.apply_orientation(page.orientation);
    Ok((upright, shrink))
}

pub(crate) fn draw(
    document: &Document,
    number: usize,
    findings: &Findings,
    print: &[Mention],
) -> Result<RgbImage> {
    let (page, shrink) = upright(document, number, LONGEST_SIDE)?;
    let mut canvas = page.into_rgb8();
    let read = findings.barcodes.iter().map(|barcode| {
        (barcode.corners, super::name(barcode), if barcode.ismn().is_some() { GREEN } else { BLUE })
    });
    let unreadable =
        findings.unreadable.iter().map(|corners| (*corners, "unreadable".to_owned(), RED));
    // A barcode's own caption would only hide its label.
    let is_caption = |mention: &&Mention| {
        findings.barcodes.iter().any(|barcode| Some(barcode.ean) == mention.ean)
    };
    let printed =
        print.iter().filter(|mention| !is_caption(mention)).map(|mention| match mention.ean {
            Some(ean) => (mention.corners, format!("printed {}", super::number(ean)), ORANGE),
            None => (mention.corners, "misprint".to_owned(), RED),
        });
    for (corners, label, colour) in printed.chain(read).chain(unreadable) {
        let corners = corners.map(|corner| corner.map(|value| value / shrink as i32));
        mark(&mut canvas, corners, &label, colour)?;
    }
    Ok(canvas)
}

/// The points along an outline, a pixel or less apart.
pub(crate) fn outline(corners: Corners) -> impl Iterator<Item = [i32; 2]> {
    (0..4).flat_map(move |side| {
        let ([x, y], [to_x, to_y]) = (corners[side], corners[(side + 1) % 4]);
        let steps = (to_x - x).abs().max((to_y - y).abs()).max(1);
        (0..steps).map(move |step| [x + (to_x - x) * step / steps, y + (to_y - y) * step / steps])
    })
}

fn mark(canvas: &mut RgbImage, corners: Corners, label: &str, colour: Rgb<u8>) -> Result<()> {
    let [xs, ys] = [0, 1].map(|axis| corners.map(|corner| i64::from(corner[axis])));
    let (left, top) =
        (xs.into_iter().fold(i64::MAX, i64::min), ys.into_iter().fold(i64::MAX, i64::min));
    let size = (canvas.width().max(canvas.height()) as f32 / 70.0).max(14.0);
    let pen = RgbImage::from_pixel(size as u32 / 6, size as u32 / 6, colour);
    for [x, y] in outline(corners) {
        imageops::replace(canvas, &pen, i64::from(x) - 1, i64::from(y) - 1);
    }
    let (width, height) = ((label.len() as f32 * ADVANCE + 0.8) * size, 1.4 * size);
    let mut sheet = Sheet::new(width as u32, height as u32);
    sheet.text(label, 0.5 * width, size, size);
    let ink = sheet.render()?;
    let tag = RgbImage::from_fn(ink.width(), ink.height(), |x, y| {
        Rgb(colour.0.map(|part| !((u16::from(!part) * u16::from(ink[(x, y)][0]) / 255) as u8)))
    });
    let left = left.min(i64::from(canvas.width()) - width as i64).max(0);
    imageops::replace(canvas, &tag, left, (top - height as i64).max(0));
    Ok(())
}
