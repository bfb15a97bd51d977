//! Finds the pattern that sixty edges spell, and by how much it beats every other. A pattern says
//! in which module each edge lies. Its misfit is the part of the edges' offsets that a smooth warp
//! of the page and the spread of the ink cannot explain. So each digit is measured against its
//! neighbours, and one stray edge at its border cannot spoil it.
//!
//! A pattern says in which module each edge lies. What a smooth warp of the page and the spread of
//! the ink cannot explain of that is its misfit. So each digit is measured against its neighbours,
//! and one stray edge at its border cannot spoil it.

use crate::decode::math::{Root, dot};
use crate::decode::symbology::{
    EDGES, Glyph, MODULES, Pattern, SET_A, SET_B, SET_C, digit_edge, digit_start, left_sets, shape,
};
use std::array::from_fn;
use std::f32::consts::PI;

/// Edges are never trusted to be more exact than this, in modules.
const LEAST_SCATTER: f32 = 0.07;

/// The closest patterns get a fit of their own.
const RIVALS: usize = 5;

/// The model has a cubic and this many waves for the warp, and a quadratic for the ink spread.
const WAVES: usize = 13;
const TERMS: usize = 4 + WAVES + 3;
/// How large the waves are expected to be beside an edge's own error: on a flat page, a curved one
/// and a creased one.
const WAVINESS: [f32; 3] = [0.05, 2.0, 20.0];

type Edges = [f32; EDGES];
/// The widths of each digit's four elements from left to right, as a glyph of set A or B.
type Cells = [Glyph; 12];

#[derive(Debug)]
pub(super) struct Best {
    pub pattern: Pattern,
    pub is_backwards: bool,
    /// For each place, the natural log of the odds against the best pattern that differs there.
    pub leads: [f32; 12],
    /// The module in which each edge lies, and how far it is from there.
    pub modules: Edges,
    pub errors: Edges,
}

/// The modules at which a cell's three inner edges lie.
fn inner_edges(place: usize, glyph: Glyph) -> [f32; 3] {
    let [[a, b], [c, _]] = shape(glyph).1;
    [a, b, c].map(|edge| (digit_start(place) + edge) as f32)
}

fn modules(cells: &Cells) -> Edges {
    let frame = Pattern(from_fn(|place| if place < 6 { SET_A } else { SET_C })).bars();
    let mut edges: Edges = from_fn(|i| frame[i / 2][i % 2] as f32);
    for (place, &glyph) in cells.iter().enumerate() {
        edges[digit_edge(place) + 1..][..3].copy_from_slice(&inner_edges(place, glyph));
    }
    edges
}

/// The sets that the cells can have: for each first digit, forwards and backwards.
/// Set C has set A's widths, and seen backwards A and B change places.
fn parities() -> impl Iterator<Item = Cells> {
    (0..10).flat_map(|first| {
        let sets = left_sets(first);
        let forwards: Cells = from_fn(|place| *sets.get(place).unwrap_or(&SET_A));
        [forwards, from_fn(|place| SET_B - forwards[11 - place])]
    })
}

/// Each term at each edge, and the terms' products with each other.
struct Terms {
    values: [Edges; TERMS],
    products: [[f32; TERMS]; TERMS],
}

impl Terms {
    fn new(edges: &Edges) -> Self {
        let mut values = [[0.0; EDGES]; TERMS];
        for i in 0..EDGES {
            let (x, side) =
                (2.0 * edges[i] / MODULES as f32 - 1.0, if i % 2 == 0 { 1.0 } else { -1.0 });
            let powers = [1.0, x, 1.5 * x * x - 0.5, x * (2.5 * x * x - 1.5)];
            for (term, values) in values.iter_mut().enumerate() {
                values[i] = match term {
                    0..4 => powers[term],
                    _ if term < 4 + WAVES => (0.5 * PI * (x + 1.0) * (term - 1) as f32).cos(),
                    _ => side * powers[term - 4 - WAVES],
                };
            }
        }
        let product = |i: usize, j: usize| if j <= i { dot(&values[i], &values[j]) } else { 0.0 };
        Self { values, products: from_fn(|i| from_fn(|j| product(i, j))) }
    }
}

/// Takes `factor` times `other` from `values`.
fn subtract(values: &mut Edges, factor: f32, other: &Edges) {
    values.iter_mut().zip(other).for_each(|(value, other)| *value -= factor * other);
}

/// A model of the page's warp, for one assumed waviness.
struct Model<'a> {
    edges: &'a Edges,
    /// Each term at each edge, scaled so that a product with them is what the model can explain.
    terms: [Edges; TERMS],
    /// The penalty for the model's flexibility, as a natural log.
    price: f32,
}

impl<'a> Model<'a> {
    fn new(edges: &'a Edges, terms: &Terms, waviness: f32) -> Option<Self> {
        let size = |term: usize| match term {
            0..3 => 40.0,
            3 => 1.0 + 2.0 * waviness,
            _ if term < 4 + WAVES => waviness * (4.0 / term as f32).powi(2),
            _ if term == 4 + WAVES => 3.0,
            _ => 0.3 + 0.5 * waviness.min(1.0),
        };
        let mut products = terms.products;
        (0..TERMS).for_each(|term| products[term][term] += size(term).powi(-2));
        let (Root(root), mut terms) = (Root::of(products)?, terms.values);
        for (term, row) in root.iter().enumerate() {
            let mut values = terms[term];
            (0..term).for_each(|k| subtract(&mut values, row[k], &terms[k]));
            terms[term] = values.map(|value| value / row[term]);
        }
        let price = (0..TERMS).map(|i| (root[i][i] * size(i)).ln()).sum();
        Some(Self { edges, terms, price })
    }

    /// How far each edge lies from where the cells put it, and the misfit.
    fn errors(&self, cells: &Cells) -> (Edges, f32) {
        let modules = modules(cells);
        let warp: Edges = from_fn(|i| modules[i] - self.edges[i]);
        let mut errors = warp;
        self.terms.iter().for_each(|term| subtract(&mut errors, dot(term, &warp), term));
        (errors, dot(&errors, &warp).max(0.0))
    }

    /// The negative log likelihood, with the edges' own error taken from the misfit itself.
    fn cost(&self, cells: &Cells) -> f32 {
        let variance = self.errors(cells).1 / EDGES as f32 + LEAST_SCATTER.powi(2);
        self.price + 0.5 * (EDGES - 4) as f32 * variance.ln()
    }

    /// For each cell, the change of misfit if it alone had each other glyph.
    fn changes(&self, cells: &Cells) -> [[f32; SET_C]; 12] {
        let (errors, _) = self.errors(cells);
        from_fn(|place| {
            let (first, now) = (digit_edge(place) + 1, inner_edges(place, cells[place]));
            let kept: [[f32; 3]; 3] = from_fn(|i| {
                from_fn(|j| {
                    f32::from(i == j)
                        - self
                            .terms
                            .iter()
                            .map(|term| term[first + i] * term[first + j])
                            .sum::<f32>()
                })
            });
            from_fn(|glyph| {
                let then = inner_edges(place, glyph);
                let moved: [f32; 3] = from_fn(|i| then[i] - now[i]);
                let pull = |i: usize| (0..3).map(|j| kept[i][j] * moved[j]).sum::<f32>();
                (0..3).map(|i| moved[i] * (2.0 * errors[first + i] + pull(i))).sum()
            })
        })
    }

    /// Returns the likeliest patterns near `cells`: the best of each parity, and each cell's
    /// runner-up.
    fn neighbours(&self, cells: &Cells) -> Vec<Cells> {
        let changes = self.changes(cells);
        let cheapest = |place: usize, set: Glyph, but: Option<Glyph>| {
            let glyphs = (set..set + 10).filter(|&glyph| Some(glyph) != but);
            glyphs.min_by(|&a, &b| changes[place][a].total_cmp(&changes[place][b])).unwrap_or(set)
        };
        let best: [[Glyph; 2]; 12] =
            from_fn(|place| [SET_A, SET_B].map(|set| cheapest(place, set, None)));
        let total = |cells: &Cells| (0..12).map(|place| changes[place][cells[place]]).sum::<f32>();
        let mut all: Vec<Cells> =
            parities().map(|sets| from_fn(|place| best[place][sets[place] / SET_B])).collect();
        let first =
            all.iter().copied().min_by(|a, b| total(a).total_cmp(&total(b))).unwrap_or(*cells);
        all.extend((0..12).map(|place| {
            let mut rival = first;
            rival[place] = cheapest(place, first[place] / SET_B * SET_B, Some(first[place]));
            rival
        }));
        all.sort_by_cached_key(|cells| (1e3 * total(cells)) as i32);
        all.truncate(RIVALS);
        all
    }
}

/// Guesses each cell's glyph from that cell's own edges alone.
fn first_guess(edges: &Edges) -> Cells {
    from_fn(|place| {
        let cell = &edges[digit_edge(place)..][..5];
        let measured: [f32; 3] = from_fn(|i| 7.0 * (cell[i + 1] - cell[0]) / (cell[4] - cell[0]));
        let distance = |glyph: &Glyph| {
            let [a, b, c]: [f32; 3] = from_fn(|i| inner_edges(0, *glyph)[i] - 3.0 - measured[i]);
            // Ink spread moves the first and the third together.
            b * b + (a - c).powi(2) + 0.1 * (a + c).powi(2)
        };
        (SET_A..SET_C).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(SET_A)
    })
}

/// Finds the best pattern for `edges`, which are in modules from 0 to 95.
pub(super) fn fit(edges: &Edges) -> Option<Best> {
    let terms = Terms::new(edges);
    let models: Vec<Model<'_>> =
        WAVINESS.iter().filter_map(|&size| Model::new(edges, &terms, size)).collect();
    let mut tried: Vec<(f32, Cells, &Model<'_>)> = Vec::new();
    for model in &models {
        let mut cells = first_guess(edges);
        for round in 0..4 {
            let near = model.neighbours(&cells);
            if near[0] == cells || round == 3 {
                tried.extend(near.into_iter().map(|cells| (model.cost(&cells), cells, model)));
                break;
            }
            cells = near[0];
        }
    }
    tried.sort_by(|a, b| a.0.total_cmp(&b.0));
    let &(cost, cells, model) = tried.first()?;
    // A place in which none of the closest rivals differs leads by as much as the furthest.
    let furthest = tried.iter().rfind(|other| std::ptr::eq(other.2, model))?.0;
    let lead = |place: usize| {
        let rival = tried.iter().find(|other| other.1[place] != cells[place]);
        rival.map_or(furthest, |rival| rival.0.min(furthest)) - cost
    };
    // The first digit is always in set A, and the last in set C.
    let is_backwards = cells[0] >= SET_B;
    let glyph = |place: usize| {
        if is_backwards { (cells[11 - place] + SET_B) % SET_C } else { cells[place] }
    };
    Some(Best {
        pattern: Pattern(from_fn(|place| glyph(place) + if place < 6 { 0 } else { SET_C })),
        is_backwards,
        leads: from_fn(|place| lead(if is_backwards { 11 - place } else { place })),
        modules: modules(&cells),
        errors: model.errors(&cells).0,
    })
}
