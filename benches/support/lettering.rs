//! The digits under a symbol and the caption above it, in a typeface of plain strokes.

/// Points a module.
const FINE: f32 = 3.0;
/// In modules: how far a line reaches beyond the symbol's start, its length, and its height.
const LEAD: f32 = 16.0;
const LENGTH: f32 = 127.0;
pub const DEPTH: f32 = 14.0;

/// Strokes on a grid that is 6 wide and 10 high. A `|` lifts the pen.
fn strokes(character: u8) -> &'static str {
    match character {
        b'0' => {
            "3,0 1.4,.6 .5,2.5 .3,5 .5,7.5 1.4,9.4 3,10 4.6,9.4 5.5,7.5 5.7,5 5.5,2.5 4.6,.6 3,0"
        }
        b'1' => "1,2.2 3.6,0 3.6,10",
        b'2' => ".6,1 1.8,.1 3.4,0 4.8,.8 5.4,2.4 4.9,4 3,5.8 1.3,7.6 .6,10 5.6,10",
        b'3' => ".7,.7 2.6,0 4.4,.5 5.2,2.2 4.4,4 2.4,4.7 4.6,5.4 5.5,7.2 4.7,9.3 2.6,10 .4,9.3",
        b'4' => "4.4,10 4.4,0 .2,7.2 6,7.2",
        b'5' => "5,0 1.1,0 .9,4.2 2.8,3.8 4.7,4.7 5.4,6.8 4.6,9.1 2.6,10 .5,9.4",
        b'6' => {
            "5,.4 3.4,0 1.6,.9 .6,3 .4,6.4 1.2,9.1 3,10 4.8,9.2 5.6,7 4.9,4.8 3.1,4 1.5,4.6 .4,6.4"
        }
        b'7' => ".4,0 5.6,0 3.6,4.6 2.2,10",
        b'8' => {
            "3,4.6 1.3,3.8 .8,2.2 1.4,.6 3,0 4.6,.6 5.2,2.2 4.7,3.8 3,4.6 1.1,5.5 .4,7.3 1.1,9.2 \
             3,10 4.9,9.2 5.6,7.3 4.9,5.5 3,4.6"
        }
        b'9' => {
            "1,9.6 2.6,10 4.4,9.1 5.4,7 5.6,3.6 4.8,.9 3,0 1.2,.8 .4,3 1.1,5.2 2.9,6 4.5,5.4 \
             5.6,3.6"
        }
        b'I' => "3,0 3,10|1,0 5,0|1,10 5,10",
        b'S' => "5.2,.7 3,0 1.2,.7 .6,2.4 1.6,4.2 4.5,5.6 5.5,7.5 4.7,9.3 2.8,10 .5,9.2",
        b'M' => ".2,10 .2,0 3,6 5.8,0 5.8,10",
        b'N' => ".5,10 .5,0 5.5,10 5.5,0",
        b'-' => "1.4,5.8 4.6,5.8",
        _ => "",
    }
}

/// The darkness of a line of text, from its upper edge down.
pub struct Line(Vec<Vec<f32>>);

impl Line {
    /// Each character comes with the module of its middle.
    fn set(characters: impl Iterator<Item = (u8, f32)>, top: f32, height: f32, blur: f32) -> Self {
        let mut rows = vec![vec![0.0_f32; (LENGTH * FINE) as usize]; (DEPTH * FINE) as usize];
        let (scale, weight) = (0.088 * height * FINE, 0.062 * height * FINE);
        for (character, middle) in characters {
            let point = |pair: &str| {
                let (x, y) = pair.split_once(',').unwrap();
                let [x, y] = [x, y].map(|value| value.parse::<f32>().unwrap());
                [(middle + LEAD) * FINE + (x - 3.0) * scale, top * FINE + weight + y * scale]
            };
            for stroke in strokes(character).split('|') {
                let points: Vec<[f32; 2]> = stroke.split_whitespace().map(point).collect();
                for ends in points.windows(2) {
                    let [xs, ys] = [0, 1].map(|axis| {
                        let (a, b) = (ends[0][axis], ends[1][axis]);
                        (a.min(b) - weight - 1.0) as usize..(a.max(b) + weight + 2.0) as usize
                    });
                    for (x, y) in ys.flat_map(|y| xs.clone().map(move |x| (x, y))) {
                        let ink = weight + 0.5 - distance([x as f32, y as f32], ends[0], ends[1]);
                        rows[y][x] = rows[y][x].max(ink.min(1.0));
                    }
                }
            }
        }
        Self(transposed(&blurred(&transposed(&blurred(&rows, blur * FINE)), blur * FINE)))
    }

    /// `size` is from 0 to 1. The line starts at the bars' lower ends.
    pub fn digits(digits: &[u8; 13], size: f32, blur: f32) -> Self {
        let middle = |place: usize| match place {
            0 => -6.0,
            1..7 => 7.0 * place as f32 - 0.5,
            _ => 7.0 * place as f32 + 4.5,
        };
        Self::set((0..13).map(|place| (digits[place], middle(place))), 1.2, 6.5 + 2.0 * size, blur)
    }

    /// The line ends at the bars' upper ends.
    pub fn caption(digits: &[u8; 13], size: f32, blur: f32) -> Self {
        let text = [
            b"ISMN ",
            &digits[..3],
            b"-",
            &digits[3..4],
            b"-",
            &digits[4..8],
            b"-",
            &digits[8..12],
            b"-",
            &digits[12..],
        ]
        .concat();
        let (height, middles) = (4.8 + size, (0..).map(|place| 47.5 + 4.3 * (place as f32 - 10.5)));
        Self::set(text.into_iter().zip(middles), DEPTH - 2.5 - height, height, blur)
    }

    /// At a module of the symbol, so many below the line's upper edge.
    pub fn darkness(&self, x: f32, y: f32) -> f32 {
        let (x, y) = ((x + LEAD) * FINE, y * FINE);
        let at =
            |x: usize, y: usize| self.0.get(y).and_then(|row| row.get(x)).copied().unwrap_or(0.0);
        let row =
            |y: usize| at(x as usize, y) * (1.0 - x.fract()) + at(x as usize + 1, y) * x.fract();
        if x < 0.0 || y < 0.0 {
            0.0
        } else {
            row(y as usize) * (1.0 - y.fract()) + row(y as usize + 1) * y.fract()
        }
    }
}

/// From a point to the stroke between two others.
pub fn distance([x, y]: [f32; 2], from: [f32; 2], to: [f32; 2]) -> f32 {
    let ([dx, dy], [x, y]) = ([to[0] - from[0], to[1] - from[1]], [x - from[0], y - from[1]]);
    let share = ((x * dx + y * dy) / (dx * dx + dy * dy).max(1e-6)).clamp(0.0, 1.0);
    ((x - share * dx).powi(2) + (y - share * dy).powi(2)).sqrt()
}

/// Each row under a bell with this deviation.
pub fn blurred(rows: &[Vec<f32>], deviation: f32) -> Vec<Vec<f32>> {
    let reach = (2.5 * deviation) as usize + 1;
    let bell: Vec<f32> = (0..=2 * reach)
        .map(|tap| (-0.5 * ((tap as f32 - reach as f32) / deviation).powi(2)).exp())
        .collect();
    let total: f32 = bell.iter().sum();
    let blur = |row: &Vec<f32>| {
        let padded = [vec![row[0]; reach], row.clone(), vec![row[row.len() - 1]; reach]].concat();
        let mut out = vec![0.0; row.len()];
        for (tap, weight) in bell.iter().enumerate() {
            out.iter_mut()
                .zip(&padded[tap..])
                .for_each(|(sum, value)| *sum += value * weight / total);
        }
        out
    };
    rows.iter().map(blur).collect()
}

pub fn transposed(rows: &[Vec<f32>]) -> Vec<Vec<f32>> {
    (0..rows[0].len()).map(|x| rows.iter().map(|row| row[x]).collect()).collect()
}
