//! What a typed number can mean, under a decimal point and under a decimal comma.

use unicode_normalization::UnicodeNormalization;

use crate::DecimalMark;
use crate::names::trim;

const CURRENCY_SIGNS: &str = "$€£¥₹₩₽₺₪₫₴₦₱฿";
const CURRENCY_NAMES: [&str; 20] = [
    "US$", "R$", "A$", "C$", "USD", "EUR", "GBP", "JPY", "CHF", "CNY", "INR", "CAD", "AUD", "BRL", "SEK",
    "NOK", "DKK", "PLN", "kr", "zł",
];

/// The values of a text under each decimal mark; at least one is there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Parsed {
    pub(super) point: Option<f64>,
    pub(super) comma: Option<f64>,
    pub(super) currency: Option<&'static str>,
}

impl Parsed {
    /// `None` for text that is no number under either mark. NaN and infinity are no numbers.
    pub(super) fn of(text: &str) -> Option<Self> {
        let text = trim(text);
        if text.len() > 400 {
            return None;
        }
        // Only unambiguous characters are replaced: NFKC on everything would turn 10² into 102.
        let plain = |c: char| match c {
            '\u{ff01}'..='\u{ff5e}' | '\u{ffe0}'..='\u{ffe6}' => c.nfkc().next().unwrap_or(c),
            '\u{a0}' | '\u{202f}' | '\u{2009}' => ' ',
            '\u{2212}' => '-',
            '\u{2019}' => '\'',
            _ => c,
        };
        let replaced: String;
        let text = if text.is_ascii() {
            text
        } else {
            replaced = text.chars().map(plain).collect();
            &replaced
        };

        let (outer_sign, text) = without_sign(text);
        let (currency, text) = without_currency(text);
        let (inner_sign, digits) = without_sign(text);
        let sign = match (outer_sign, inner_sign) {
            (Some(_), Some(_)) => return None,
            (outer, inner) => outer.or(inner).unwrap_or(1.0),
        };
        let point = unsigned(digits, '.', ',').map(|value| sign * value);
        let mut comma = unsigned(digits, ',', '.').map(|value| sign * value);
        // Nobody writes a price in dollars or pounds with a decimal comma and three decimals.
        if matches!(currency, Some("$" | "£")) && point.is_some() && digits.contains(',') {
            comma = None;
        }
        (point.is_some() || comma.is_some()).then_some(Self { point, comma, currency })
    }

    pub(super) fn under(self, mark: DecimalMark) -> Option<f64> {
        match mark {
            DecimalMark::Point => self.point,
            DecimalMark::Comma => self.comma,
        }
    }

    /// The mark, if the text is a number under only one.
    pub(super) fn proves(self) -> Option<DecimalMark> {
        match (self.point, self.comma) {
            (Some(_), None) => Some(DecimalMark::Point),
            (None, Some(_)) => Some(DecimalMark::Comma),
            _ => None,
        }
    }
}

/// Whether trimmed text is how programs and spreadsheets write a missing number.
pub(super) fn is_missing(text: &str) -> bool {
    // `Nat` and `NAT` are names.
    text == "NaT"
        || ["", "nan", "na", "<na>", "n/a", "#n/a", "null", "none"]
            .iter()
            .any(|word| text.eq_ignore_ascii_case(word))
}

fn without_sign(text: &str) -> (Option<f64>, &str) {
    match text.as_bytes().first() {
        Some(b'-') => (Some(-1.0), &text[1..]),
        Some(b'+') => (Some(1.0), &text[1..]),
        _ => (None, text),
    }
}

fn without_currency(text: &str) -> (Option<&'static str>, &str) {
    if let [b'0'..=b'9', .., b'0'..=b'9'] = text.as_bytes() {
        return (None, text);
    }
    let signs = CURRENCY_SIGNS.split_inclusive(|_| true);
    let mut currencies = CURRENCY_NAMES.into_iter().chain(signs);
    let found = currencies.find_map(|currency| {
        let rest = text.strip_prefix(currency).or_else(|| text.strip_suffix(currency))?;
        Some((Some(currency), rest.trim()))
    });
    found.unwrap_or((None, text))
}

fn unsigned(text: &str, decimal: char, thousands: char) -> Option<f64> {
    let (mantissa, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let separator = whole.chars().find(|c| !c.is_ascii_digit());
    let well_formed = separator.is_none_or(|separator| {
        [thousands, ' ', '\''].contains(&separator) && exponent.is_empty() && is_grouped(whole, separator)
    });
    if !well_formed || !is_digits(fraction) || whole.len() + fraction.len() == 0 {
        return None;
    }
    let mut plain = String::with_capacity(text.len() + 1);
    plain.extend(whole.chars().filter(char::is_ascii_digit));
    plain.extend([".", fraction, exponent]);
    plain.parse().ok()
}

/// Whether digits are grouped in threes (1,234,567) or as in India (12,34,567).
fn is_grouped(whole: &str, separator: char) -> bool {
    let groups: Vec<_> = whole.split(separator).collect();
    let [first, middle @ .., last] = groups.as_slice() else { return false };
    let in_groups_of = |size| (1..=size).contains(&first.len()) && middle.iter().all(|g| g.len() == size);
    groups.iter().all(|group| is_digits(group))
        && !first.starts_with('0')
        && last.len() == 3
        && (in_groups_of(3) || (separator == ',' && in_groups_of(2)))
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}
