//! Deflate blocks (RFC 1951) that are made apart and then joined into one zlib stream.
//!
//! Noise leaves a search for matches little to find, so a block has only a Huffman code and runs of
//! zeros. The crates that are as fast cannot end a block without ending the stream.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use flowtex_simd::{SimdLevel, dispatch};

/// What comes before the blocks.
pub(super) const HEADER: [u8; 2] = [0x78, 0x01];

const END_OF_BLOCK: usize = 256;
const SYMBOLS: usize = 286;
/// Four codes of this length fit in a word, beside the bits that are left over.
const LONGEST_CODE: u32 = 14;
/// The most words of zeros in one match.
const LONGEST_RUN: usize = 32;

/// The Adler-32 checksum of some bytes, and their number.
#[derive(Clone, Copy)]
pub(super) struct Checksum {
    pub value: u32,
    pub len: u64,
}

impl Checksum {
    pub(super) fn of(data: &[u8]) -> Self {
        Self { value: simd_adler32::adler32(&data), len: data.len() as u64 }
    }

    /// The checksum of these bytes followed by those of `next`.
    pub(super) fn then(self, next: Self) -> Self {
        const MODULUS: u64 = 65_521;
        let [[a, b], [c, d]] = [self, next].map(|sum| [sum.value & 0xffff, sum.value >> 16]);
        let sum = u64::from(a) + MODULUS - 1;
        let low = (sum + u64::from(c)) % MODULUS;
        let high = (u64::from(b + d) + next.len % MODULUS * sum) % MODULUS;
        Self { value: (high << 16 | low) as u32, len: self.len + next.len }
    }

    /// What comes after the blocks: an empty last one, and the checksum.
    pub(super) fn trailer(self) -> Vec<u8> {
        [&[3, 0], &self.value.to_be_bytes()[..]].concat()
    }
}

/// Compresses `data` into blocks that end on a whole byte.
pub(super) fn compress(data: &[u8]) -> Vec<u8> {
    // Nothing here is a vector, but the newer instruction sets also have cheaper shifts.
    dispatch!(SimdLevel::best(), _ => encode(data))
}

#[inline(always)]
fn encode(data: &[u8]) -> Vec<u8> {
    let (words, tail) = data.as_chunks::<8>();
    let codes = codes(&lengths(estimate_counts(words)));
    let mut buffer = vec![0; data.len() * LONGEST_CODE as usize / 8 + 256];
    let mut out = Bits { buffer: &mut buffer, position: 0, pending: Code::default() };
    out.put_table(&codes);

    // In tables of their own, a byte indexes the bits and the lengths with no arithmetic.
    let bits: [u16; 256] = std::array::from_fn(|byte| codes[byte].bits as u16);
    let lens: [u32; 256] = std::array::from_fn(|byte| codes[byte].len);
    let literal = |byte: u8| Code::new(bits[usize::from(byte)].into(), lens[usize::from(byte)]);
    let literals =
        |[a, b, c, d]: [u8; 4]| literal(a).then(literal(b)).then(literal(c).then(literal(d)));
    let mut index = 0;
    while let Some(word) = words.get(index) {
        if *word == [0; 8] && index > 0 && words[index - 1][7] == 0 {
            let zeros = words[index..].iter().take(LONGEST_RUN).take_while(|&w| *w == [0; 8]);
            let count = zeros.count();
            out.put(repetition(&codes, 8 * count));
            index += count;
        } else {
            out.put(literals([word[0], word[1], word[2], word[3]]));
            out.put(literals([word[4], word[5], word[6], word[7]]));
            index += 1;
        }
    }
    tail.iter().for_each(|&byte| out.put(literal(byte)));
    out.put(codes[END_OF_BLOCK]);

    // An empty stored block pads to a byte.
    out.put(Code::new(0, 3));
    out.put(Code::new(0, (8 - out.pending.len) % 8));
    out.put(Code::new(0xffff_0000, 32));
    let len = out.position;
    buffer.truncate(len);
    buffer
}

/// How often each symbol comes in a sample of the words.
fn estimate_counts(words: &[[u8; 8]]) -> [u64; SYMBOLS] {
    let mut counts = [0; SYMBOLS];
    for word in words.iter().step_by(13) {
        if *word == [0; 8] {
            counts[run_symbol(8 * LONGEST_RUN).0] += 1;
        } else {
            word.iter().for_each(|&byte| counts[usize::from(byte)] += LONGEST_RUN as u64);
        }
    }
    counts
}

/// Huffman's lengths, with a code for every symbol. Rare ones are raised until none is too long.
fn lengths(counts: [u64; SYMBOLS]) -> [u32; SYMBOLS] {
    let mut floor = 1 + (counts.iter().sum::<u64>() >> LONGEST_CODE);
    loop {
        let mut trees: BinaryHeap<_> =
            (0..SYMBOLS).map(|symbol| Reverse((counts[symbol].max(floor), symbol))).collect();
        let (mut parents, mut nodes) = ([0; 2 * SYMBOLS], SYMBOLS);
        while let (Some(Reverse(a)), Some(Reverse(b))) = (trees.pop(), trees.pop()) {
            [parents[a.1], parents[b.1]] = [nodes; 2];
            trees.push(Reverse((a.0 + b.0, nodes)));
            nodes += 1;
        }
        let mut depths = [0; 2 * SYMBOLS];
        (0..nodes - 1).rev().for_each(|node| depths[node] = depths[parents[node]] + 1);
        if depths.iter().all(|&depth| depth <= LONGEST_CODE) {
            return std::array::from_fn(|symbol| depths[symbol]);
        }
        floor *= 2;
    }
}

/// The canonical code with these lengths.
fn codes(lengths: &[u32; SYMBOLS]) -> [Code; SYMBOLS] {
    let (mut codes, mut next) = ([Code::default(); SYMBOLS], 0);
    for len in 1..=LONGEST_CODE {
        for symbol in (0..SYMBOLS).filter(|&symbol| lengths[symbol] == len) {
            codes[symbol] = Code::huffman(next, len);
            next += 1;
        }
        next *= 2;
    }
    codes
}

/// The symbol and the extra bits for a match of 3 to 257 bytes.
fn run_symbol(bytes: usize) -> (usize, Code) {
    let beyond = bytes - 3;
    let extra = beyond.max(4).ilog2() - 2;
    (257 + 4 * extra as usize + (beyond >> extra), Code::new(beyond as u64 % (1 << extra), extra))
}

/// Repeats the byte before.
fn repetition(codes: &[Code; SYMBOLS], bytes: usize) -> Code {
    let (symbol, extra) = run_symbol(bytes);
    codes[symbol].then(extra).then(Code::huffman(0, 1))
}

/// Bits, the first of them lowest.
#[derive(Clone, Copy, Default)]
struct Code {
    bits: u64,
    len: u32,
}

impl Code {
    fn new(bits: u64, len: u32) -> Self {
        Self { bits, len }
    }

    /// A Huffman code is sent from its highest bit.
    fn huffman(number: u64, len: u32) -> Self {
        Self::new(number.reverse_bits() >> (64 - len), len)
    }

    fn then(self, next: Self) -> Self {
        Self::new(self.bits | next.bits << self.len, self.len + next.len)
    }
}

struct Bits<'b> {
    buffer: &'b mut [u8],
    position: usize,
    /// Less than a byte.
    pending: Code,
}

impl Bits<'_> {
    /// Takes up to 56 bits.
    #[inline(always)]
    fn put(&mut self, code: Code) {
        let Code { bits, len } = self.pending.then(code);
        self.buffer[self.position..self.position + 8].copy_from_slice(&bits.to_le_bytes());
        self.position += len as usize / 8;
        self.pending = Code::new(bits >> (len & !7), len % 8);
    }

    /// Starts a block with its own codes, and two distances of one bit each.
    #[inline(always)]
    fn put_table(&mut self, codes: &[Code; SYMBOLS]) {
        let counts = [(SYMBOLS as u64 - 257, 5), (2 - 1, 5), (19 - 4, 4)];
        for (bits, len) in [(0, 1), (2, 2)].into_iter().chain(counts) {
            self.put(Code::new(bits, len));
        }
        // Each length from 0 to 15 stands for itself, in four bits, and none is ever repeated.
        for len in [0; 3].into_iter().chain([4; 16]) {
            self.put(Code::new(len, 3));
        }
        for len in codes.iter().map(|code| code.len).chain([1, 1]) {
            self.put(Code::huffman(len.into(), 4));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// Another implementation reads the joined blocks, and checks their checksum.
    fn round_trip(parts: &[Vec<u8>]) -> Vec<u8> {
        let checksum = parts.iter().map(|part| Checksum::of(part));
        let mut stream = HEADER.to_vec();
        stream.extend(parts.iter().flat_map(|part| compress(part)));
        stream.extend(checksum.fold(Checksum::of(&[]), Checksum::then).trailer());
        let mut data = Vec::new();
        flate2::read::ZlibDecoder::new(&*stream).read_to_end(&mut data).unwrap();
        data
    }

    fn part() -> impl Strategy<Value = Vec<u8>> {
        let piece = prop_oneof![
            vec(any::<u8>(), 0..200),
            vec(0..2_u8, 0..200),
            (0..700_usize).prop_map(|len| vec![0; len]),
        ];
        vec(piece, 0..8).prop_map(|pieces| pieces.concat())
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn joined_blocks_inflate_to_their_data(parts in vec(part(), 0..4)) {
            prop_assert_eq!(round_trip(&parts), parts.concat());
        }
    }

    #[test]
    fn data_that_the_sample_misses_still_fits() {
        let byte = |i: usize| {
            if (i / 8).is_multiple_of(13) { (i / 104 + 1).trailing_zeros() + 1 } else { 255 }
        };
        let parts = [vec![255; 70_000], (0..2_000_000).map(|i| byte(i) as u8).collect()];
        assert!(round_trip(&parts) == parts.concat());
    }

    #[test]
    fn the_size_is_near_the_entropy() {
        let nibbles = flowtex_testkit::white_noise(500, 500, 1).mapv(|value| (16.0 * value) as u8);
        assert!(compress(nibbles.as_slice().unwrap()).len() < 250_000 / 2 * 103 / 100);
        assert!(compress(&[0; 250_000]).len() < 1200);
    }
}
