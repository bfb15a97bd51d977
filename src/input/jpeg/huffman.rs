//! The entropy coding of a baseline JPEG (ITU-T T.81, annexes C and F), with few branches.

/// Codes up to this long are found with one look-up.
const QUICK_BITS: u32 = 11;
/// Stands for "the rest of the block".
const END_OF_BLOCK: u8 = 64;

/// A code, and the value that follows it.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
pub(super) struct Code {
    /// The bits of both together; zero in the quick table for a longer code.
    total_bits: u8,
    code_bits: u8,
    value_bits: u8,
    /// The zero coefficients before the value.
    pub zeros: u8,
}

pub(super) struct Table {
    quick: [Code; 1 << QUICK_BITS],
    /// The longer code for each 16-bit pattern from the first that has one; a few hundred as a rule.
    long: Vec<Code>,
    first_long: u32,
}

impl Table {
    /// `counts` is the number of codes of each length from 1 to 16.
    pub fn new(counts: &[u8], symbols: &[u8]) -> Option<Self> {
        let mut table =
            Self { quick: [Code::default(); 1 << QUICK_BITS], long: Vec::new(), first_long: 0 };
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

    /// Makes sure of enough bits for one [`Self::read`].
    #[inline(always)]
    fn refill(&mut self) -> Option<()> {
        self.window |=
            u64::from_be_bytes(*self.data.get(self.next..)?.first_chunk()?) >> self.count;
        self.next += (63 - self.count as usize) / 8;
        self.count |= 56;
        Some(())
    }

    /// The next code and its signed value.
    #[inline(always)]
    pub fn read(&mut self, table: &Table) -> Option<(Code, i32)> {
        // At least 25 bits are left from the last refill, so the look-up need not wait for this one.
        let mut code = table.quick[(self.window >> (64 - QUICK_BITS)) as usize];
        self.refill()?;
        if code.total_bits == 0 {
            code = table.long_code((self.window >> 48) as u32)?;
        }
        let raw = (self.window << code.code_bits >> 32 >> (32 - code.value_bits)) as i32;
        self.window <<= code.total_bits;
        self.count -= u32::from(code.total_bits);
        // A value whose first bit is zero is negative.
        let range = 1 << code.value_bits;
        Some((code, raw - ((range - 1) & ((raw - (range >> 1)) >> 31))))
    }
}
