//! Six small convolutions, which say what character stands at each place of a strip.
//! `tools/training/train.py` makes the weights, and has the same sizes.

use multiversion::multiversion;
use std::sync::LazyLock;

/// The height of a strip; and in its columns, what one frame sees and how far apart frames are.
pub(super) const ROWS: usize = 26;
pub(super) const FRAME_WIDTH: usize = 34;
pub(super) const FRAME_STEP: usize = 4;
/// `_` is the pause between characters, `|` the ends of a guard, and `?` any other text.
pub(super) const ALPHABET: &[u8; 20] = b"_0123456789ISMBN- |?";
/// After the alphabet: each digit whichever way up, then no digit.
const MARKS: usize = 11;
const OUTPUTS: usize = 32;

/// Channels out, kernel rows and columns, and stride.
const SHAPES: [[usize; 4]; 6] =
    [[16, 4, 4, 2], [32, 4, 4, 2], [96, 5, 3, 1], [96, 1, 3, 1], [64, 1, 3, 1], [OUTPUTS, 1, 1, 1]];
/// This many channels at this many places are summed at once, which fills the vector registers.
/// WebAssembly's are half as wide.
const LANES: usize = if cfg!(target_arch = "wasm32") { 8 } else { 16 };
const PLACES: usize = 4;

struct Layer {
    shape: [usize; 4],
    inputs: usize,
    biases: Vec<f32>,
    /// For each group of channels out: by kernel column, kernel row and channel in.
    weights: Vec<Vec<[f32; LANES]>>,
}

static LAYERS: LazyLock<[Layer; 6]> = LazyLock::new(|| {
    let (mut packed, mut channels) = (&include_bytes!("reader.weights")[..], 1);
    SHAPES.map(|shape @ [outputs, rows, columns, _]| {
        let inputs = std::mem::replace(&mut channels, outputs);
        let (floats, rest) = packed.split_at(4 * (outputs + 1));
        let (whole, rest) = rest.split_at(2 * outputs * inputs * rows * columns);
        packed = rest;
        let mut biases: Vec<f32> =
            floats.as_chunks().0.iter().copied().map(f32::from_le_bytes).collect();
        let scale = biases.pop().unwrap_or_default();
        let groups = whole.as_chunks().0.as_chunks::<LANES>().0;
        let group = |first: usize| {
            let own = groups[first..].iter().step_by(outputs / LANES);
            own.map(|lanes| lanes.map(|bytes| scale * f32::from(i16::from_le_bytes(bytes))))
                .collect()
        };
        Layer { shape, inputs, biases, weights: (0..outputs / LANES).map(group).collect() }
    })
});

/// What stands at one place.
pub(super) struct Frame {
    /// The chance of each sign of the alphabet.
    pub signs: [f32; ALPHABET.len()],
    /// The chance of a digit, even one that is upside down.
    pub digit: f32,
}

/// Reads a strip that is given column by column.
pub(super) fn run(strip: Vec<f32>) -> Vec<Frame> {
    let (mut values, mut rows) = (strip, ROWS);
    for (index, layer) in LAYERS.iter().enumerate() {
        if index > 0 {
            values.iter_mut().for_each(|value| *value = if *value > 0.0 { *value } else { 0.0 });
        }
        (values, rows) = convolve(layer, &values, rows);
    }
    let frame = |scores: &[f32]| Frame {
        signs: softmax(scores),
        digit: 1.0 - softmax::<MARKS>(&scores[ALPHABET.len()..])[MARKS - 1],
    };
    values.chunks_exact(OUTPUTS).map(frame).collect()
}

fn softmax<const N: usize>(scores: &[f32]) -> [f32; N] {
    let most = scores[..N].iter().copied().fold(f32::MIN, f32::max);
    let odds: [f32; N] = std::array::from_fn(|index| (scores[index] - most).exp());
    let sum: f32 = odds.iter().sum();
    odds.map(|odds| odds / sum)
}

/// Values lie by column, row and channel, so each column of the kernel meets one slice of them.
#[multiversion(targets("x86_64+avx2+fma"))]
fn convolve(layer: &Layer, input: &[f32], rows: usize) -> (Vec<f32>, usize) {
    // Without the instruction, a fused product would be worked out slowly in software.
    let is_fused = multiversion::target::target_cfg_f!(target_feature = "fma");
    let [outputs, kernel_rows, kernel_columns, stride] = layer.shape;
    let (column, run) = (rows * layer.inputs, kernel_rows * layer.inputs);
    let rows_out = (rows - kernel_rows) / stride + 1;
    let places =
        rows_out * ((input.len() / column + stride).saturating_sub(kernel_columns) / stride);
    let mut output = vec![0.0; places * outputs];
    for (group, weights) in layer.weights.iter().enumerate() {
        for first in (0..places).step_by(PLACES) {
            let four: [usize; PLACES] =
                std::array::from_fn(|index| (first + index).min(places - 1));
            let starts =
                four.map(|at| stride * (at / rows_out * column + at % rows_out * layer.inputs));
            let mut sums = [layer.biases.as_chunks::<LANES>().0[group]; PLACES];
            for (x, weights) in weights.chunks_exact(run).enumerate() {
                let [a, b, c, d] = starts.map(|start| &input[start + x * column..][..run]);
                for ((((weights, a), b), c), d) in weights.iter().zip(a).zip(b).zip(c).zip(d) {
                    for (sums, value) in sums.iter_mut().zip([a, b, c, d]) {
                        *sums = std::array::from_fn(|lane| match is_fused {
                            true => value.mul_add(weights[lane], sums[lane]),
                            false => sums[lane] + value * weights[lane],
                        });
                    }
                }
            }
            for (place, sums) in four.into_iter().zip(sums) {
                output[place * outputs + group * LANES..][..LANES].copy_from_slice(&sums);
            }
        }
    }
    (output, rows_out)
}
