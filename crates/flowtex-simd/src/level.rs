use fearless_simd::Level;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
use fearless_simd::Simd;
use std::fmt;

/// An instruction set that this processor is known to support.
#[derive(Clone, Copy, Debug)]
pub struct SimdLevel {
    level: Level,
    name: &'static str,
}

impl SimdLevel {
    /// The fastest level of this processor.
    pub fn best() -> Self {
        Self::available()[0]
    }

    /// The level that every processor of this architecture has: SSE2, NEON or plain arithmetic.
    pub fn portable() -> Self {
        Self { level: Level::baseline(), name: "portable" }
    }

    /// Every level of this processor, fastest first.
    pub fn available() -> Vec<Self> {
        let best = Level::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let optional = [
            (best.as_avx512().map(Simd::level), "avx512"),
            (best.as_avx2().map(Simd::level), "avx2"),
            (best.as_sse4_2().map(Simd::level), "sse4.2"),
        ];
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let optional = [(Some(best), "native")];
        let found = optional.into_iter().filter_map(|(l, name)| Some(Self { level: l?, name }));
        found.chain([Self::portable()]).collect()
    }

    /// The level as `fearless_simd` knows it, for [`dispatch!`](crate::dispatch).
    pub fn token(self) -> Level {
        self.level
    }
}

impl Default for SimdLevel {
    fn default() -> Self {
        Self::best()
    }
}

impl fmt::Display for SimdLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name)
    }
}
