//! Counts of tokens, whichever way a provider splits them.

/// The counts of one call or of several. One that is not known is 0.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// May or may not include `cached`.
    pub input: f64,
    /// May or may not include `reasoning`.
    pub output: f64,
    /// Read from a cache or written to it.
    pub cached: f64,
    /// Spent on thinking before the reply.
    pub reasoning: f64,
    /// Every token once.
    pub total: f64,
}

impl Usage {
    /// All tokens that the model read, and all that it wrote. The total shows what `input` and `output` include.
    /// Without one, `input` includes the cached tokens if `cached_within` says so and they fit.
    pub fn billed(self, cached_within: bool) -> [f64; 2] {
        let Self { input, output, cached, reasoning, total } = self;
        let has_total = total > 0.0 && total >= input + output;
        let adds_reasoning = match has_total {
            true => total != input + cached + output && total >= input + output + reasoning,
            false => reasoning > output,
        };
        let reply = if adds_reasoning { output + reasoning } else { output };
        let prompt = match has_total {
            true if total - reply >= cached => total - reply,
            false if cached_within && cached <= input => input,
            _ => input + cached,
        };
        [prompt, reply]
    }
}
