//! Draws the annotations that have no appearance of their own. Viewers make one up and the
//! interpreter does not, so a barcode that someone has covered would show.

use hayro::hayro_syntax::object::{Array, Dict, Name};
use hayro::kurbo::{Ellipse, PathEl, Rect, Shape};

/// The entries and the commands of a form, for an annotation that may hide something.
pub(super) fn appearance(annotation: &Dict<'_>) -> Option<(String, String)> {
    if annotation.contains_key(b"AP") {
        return None;
    }
    let [left, bottom, right, top]: [f64; 4] = annotation.get("Rect")?;
    let area = Rect::new(left, bottom, right, top).abs();
    let frame = || format!("{} {} {} {} re ", area.x0, area.y0, area.width(), area.height());
    let filled = |dict: &Dict<'_>, key: &str, path: String| {
        Some(format!("{} {path}f", colour(dict.get(key)?)?))
    };
    let stroked = |lines: Vec<Array<'_>>| {
        let width = annotation.get::<Dict<'_>>("BS").and_then(|border| border.get::<f64>("W"));
        let colour = colour(annotation.get("C")?)?.to_uppercase();
        let path: String = lines.iter().map(polyline).collect();
        Some(format!("{colour} {} w 1 J 1 j {path}S", width.unwrap_or(1.0)))
    };
    let commands = match &*annotation.get::<Name<'_>>("Subtype")? {
        b"Square" => filled(annotation, "IC", frame()),
        b"Circle" => filled(annotation, "IC", ellipse(area)),
        b"Polygon" => filled(annotation, "IC", polyline(&annotation.get("Vertices")?)),
        b"FreeText" => filled(annotation, "C", frame()),
        b"Widget" => filled(&annotation.get("MK")?, "BG", frame()),
        b"Ink" => stroked(annotation.get::<Array<'_>>("InkList")?.iter().collect()),
        b"Line" => stroked(vec![annotation.get("L")?]),
        b"PolyLine" => stroked(vec![annotation.get("Vertices")?]),
        _ => None,
    }?;
    let opacity = annotation.get::<f64>("CA").unwrap_or(1.0);
    let entries = format!(
        "/Subtype/Form/BBox[{} {} {} {}]\
         /Resources<</ExtGState<</S<</ca {opacity}/CA {opacity}>>>>>>",
        area.x0, area.y0, area.x1, area.y1
    );
    Some((entries, format!("/S gs {commands}")))
}

/// The command that fills with a colour. One without components is transparent.
fn colour(components: Array<'_>) -> Option<String> {
    let values: Vec<String> = components.iter::<f64>().map(|value| value.to_string()).collect();
    let operator = match values.len() {
        1 => "g",
        3 => "rg",
        4 => "k",
        _ => return None,
    };
    Some(format!("{} {operator}", values.join(" ")))
}

fn polyline(coordinates: &Array<'_>) -> String {
    let numbers: Vec<f64> = coordinates.iter().collect();
    let step = |(index, [x, y]): (usize, &[f64; 2])| {
        format!("{x} {y} {} ", if index == 0 { "m" } else { "l" })
    };
    numbers.as_chunks().0.iter().enumerate().map(step).collect()
}

fn ellipse(area: Rect) -> String {
    let command = |element| match element {
        PathEl::MoveTo(to) => format!("{} {} m ", to.x, to.y),
        PathEl::CurveTo(a, b, to) => {
            format!("{} {} {} {} {} {} c ", a.x, a.y, b.x, b.y, to.x, to.y)
        }
        _ => String::new(),
    };
    // A tolerance in proportion keeps the curves few, however large the ellipse is.
    let tolerance = 1e-3 * area.size().max_side().max(1.0);
    Ellipse::from_rect(area).path_elements(tolerance).map(command).collect()
}
