//! The entropy coding of a baseline JPEG (ITU-T T.81, annexes C and F), with few branches.

/// Codes up to this long are found with one look-up.
const QUICK_BITS: u32 = 11;
/// This many of them are read for each refill.
const QUICK_CODES: usize = 4;
/// Stands for "the rest of the block".
const END_OF_BLOCK: u8 = 64;

/// A code, and the value that follows it.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
struct Code {
    /// The bits of both together; zero in the quick table for a longer code.
    total_bits: u8,
    code_bits: u8,
    value_bits: u8,
    /// The zero coefficients before the value.
    zeros: u8,
}

impl Code {
    /// The signed value in a window of bits that starts with this code.
    #[inline(always)]
    fn value(self, window: u64) -> i16 {
        let raw = (window << self.code_bits >> 32 >> (32 - self.value_bits)) as i32;
        // A value whose first bit is zero is negative.
        let range = 1 << self.value_bits;
        (raw - ((range - 1) & ((raw - (range >> 1)) >> 31))) as i16
    }
}

/// A code and a value that are short enough together to be found with one look-up.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
struct Whole {
    value: i16,
    /// Zero if they are longer.
    bits: u8,
    zeros: u8,
}

pub(super) struct Table {
    quick: [Code; 1 << QUICK_BITS],
    whole: [Whole; 1 << QUICK_BITS],
    /// The longer code for each 16-bit pattern from the first that has one; a few hundred as a
    /// rule.
    long: Vec<Code>,
    first_long: u32,
}

impl Table {
    /// `counts` is the number of codes of each length from 1 to 16.
    pub fn new(counts: &[u8], symbols: &[u8]) -> Option<Self> {
        let mut table = Self {
            quick: [Code::default(); _],
            whole: [Whole::default(); _],
            long: Vec::new(),
            first_long: 0,
        };
        let lengths =
            (1_u8..).zip(counts).flat_map(|(bits, &count)| std::iter::repeat_n(bits, count.into()));
        let mut start = 0_u32;
        for (code_bits, &symbol) in lengths.zip(symbols) {
            let (value_bits, zeros) =
                (symbol & 15, if symbol == 0 { END_OF_BLOCK } else { symbol >> 4 });
            let code = Code { total_bits: code_bits + value_bits, code_bits, value_bits, zeros };
            let end = start + (1 << (16 - code_bits));
            if u32::from(code_bits) <= QUICK_BITS {
                let [first, last] =
                    [start, end].map(|pattern| (pattern >> (16 - QUICK_BITS)) as usize);
                table.quick.get_mut(first..last)?.fill(code);
                table.first_long = end;
            } else {
                table.long.resize((end.min(1 << 16) - table.first_long) as usize, code);
            }
            start = end;
        }
        for (pattern, (whole, code)) in (0_u64..).zip(table.whole.iter_mut().zip(&table.quick)) {
            if u32::from(code.total_bits) <= QUICK_BITS {
                let value = code.value(pattern << (64 - QUICK_BITS));
                *whole = Whole { value, bits: code.total_bits, zeros: code.zeros };
            }
        }
        Some(table)
    }

    #[inline(always)]
    fn long_code(&self, pattern: u32) -> Option<Code> {
        self.long.get(pattern.wrapping_sub(self.first_long) as usize).copied()
    }
}

/// Reads bits from data without stuffed bytes, which must go on for sixteen bytes past its end.
pub(super) struct Bits<'a> {
    data: &'a [u8],
    next: usize,
    /// The unread bits, from the top.
    window: u64,
    count: u32,
}

impl<'a> Bits<'a> {
    #[inline(always)]
    pub fn new(data: &'a [u8]) -> Option<Self> {
        let mut bits = Self { data, next: 0, window: 0, count: 0 };
        bits.refill().map(|()| bits)
    }

    /// The bytes that have been used, in part or whole.
    pub fn used(&self) -> usize {
        self.next - self.count as usize / 8
    }

    /// Makes sure of 56 bits: enough for any one code and value, or for several [`Whole`] ones.
    #[inline(always)]
    fn refill(&mut self) -> Option<()> {
        self.window |=
            u64::from_be_bytes(*self.data.get(self.next..)?.first_chunk()?) >> self.count;
        self.next += (63 - self.count as usize) / 8;
        self.count |= 56;
        Some(())
    }

    #[inline(always)]
    fn pattern(&self) -> usize {
        (self.window >> (64 - QUICK_BITS)) as usize
    }

    #[inline(always)]
    fn pass(&mut self, bits: u8) {
        self.window <<= bits;
        self.count -= u32::from(bits);
    }

    /// The next code's zeros and value, however long it is.
    #[inline(always)]
    fn read(&mut self, table: &Table) -> Option<(u8, i16)> {
        // Enough bits are always left for the look-up, so it need not wait for the refill.
        let mut code = table.quick[self.pattern()];
        self.refill()?;
        if code.total_bits == 0 {
            code = table.long_code((self.window >> 48) as u32)?;
        }
        let value = code.value(self.window);
        self.pass(code.total_bits);
        Some((code.zeros, value))
    }

    /// Reads one block, gives its change of mean, and passes each other coefficient to `take` with
    /// its place in zigzag order.
    #[inline(always)]
    pub fn read_block(
        &mut self,
        [dc, ac]: [&Table; 2],
        mut take: impl FnMut(usize, i16),
    ) -> Option<i16> {
        let (change, mut place) = (self.read(dc)?.1, 1);
        loop {
            self.refill()?;
            for _ in 0..QUICK_CODES {
                let Whole { mut value, bits, mut zeros } = ac.whole[self.pattern()];
                if bits == 0 {
                    (zeros, value) = self.read(ac)?;
                    self.refill()?;
                } else {
                    self.pass(bits);
                }
                place += usize::from(zeros);
                if place >= 63 {
                    if place == 63 {
                        take(place, value);
                    }
                    return Some(change);
                }
                take(place, value);
                place += 1;
            }
        }
    }

    /// Passes over one block, and gives its change of mean.
    #[inline(always)]
    pub fn skip_block(&mut self, [dc, ac]: [&Table; 2]) -> Option<i16> {
        let (change, mut place) = (self.read(dc)?.1, 1);
        while place < 64 {
            place += usize::from(self.read(ac)?.0) + 1;
        }
        Some(change)
    }
}
